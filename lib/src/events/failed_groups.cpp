#include "events/failed_groups.hpp"

#include "events/modes.hpp"
#include "schema/summaries.hpp"

namespace sluice::detail {
namespace {

/// Looks at a branch's errors one moment of the input at a time. The list may be long, and partly on disk, so
/// the window only moves forward.
class error_window {
public:
    explicit error_window(error_list const* list) : reader_{*list}, after_{reader_.next()} {}

    void move_to(error_moment moment) {
        if (!errors_.empty() && order_of(errors_.back()).moment == moment)
            return;
        before_ = errors_.empty() ? before_ : errors_.back();
        errors_.clear();
        reader_.skip_towards(moment);
        for (; after_ && order_of(after_).moment < moment; after_ = reader_.next())
            before_ = after_;
        for (; after_ && order_of(after_).moment == moment; after_ = reader_.next())
            errors_.push_back(after_);
    }

    [[nodiscard]] std::vector<error_ptr> const& errors() const { return errors_; }
    [[nodiscard]] error_moment next_moment() const {
        return after_ ? order_of(after_).moment : error_moment{unbounded};
    }
    [[nodiscard]] bool is_past_end() const { return errors_.empty() && !after_; }
    [[nodiscard]] bool has(pending_error const& found) const {
        return std::ranges::any_of(errors_, [&](error_ptr const& own) { return found.repeats(*own); });
    }
    /// Whether the branch has an error in a value that is open at this moment. The errors in one value follow
    /// one another, so if there are any, one of the nearest in time is among them.
    [[nodiscard]] bool has_error_in(std::string_view pointer) const {
        auto const is_inside = [&](error_ptr const& own) {
            return own && lies_at_or_below(own->path.pointer, pointer);
        };
        return std::ranges::any_of(errors_, is_inside) || is_inside(before_) || is_inside(after_);
    }

private:
    error_list::reader reader_;
    error_ptr before_;
    std::vector<error_ptr> errors_;
    error_ptr after_;
};

/// One error of the group in `schema`, if each branch expects something else of the same value. Or null.
error_ptr joined_error(std::span<error_window const> branches, node const& schema, role group,
                       error_reporter& report) {
    pending_error const& first = *branches.front().errors().front();
    std::vector<rule_error const*> parts;
    for (error_window const& branch : branches) {
        if (branch.errors().empty() || branch.errors().front()->path.pointer != first.path.pointer ||
            branch.errors().front()->head.form == error_head::phrasing::other)
            return nullptr;
        parts.push_back(branch.errors().front().get());
    }
    error_ptr found =
        report.queue.new_error(report.errors.no_branch_allows(schema, keyword_of(group), parts));
    error_order const order{first.site.order.moment, schema.rank, found->site.order.serial};
    found->site = first.site;
    found->site.order = order;
    found->path = first.path;
    report.queue.link_joined(*found, first.sent);
    return found;
}

/// The errors that every branch has. Where they share none but all refuse one value, that is one
/// `joined_error`.
error_list shared_errors(std::span<error_list const* const> branches, node const& schema, role group,
                         error_reporter& report) {
    error_list rest = *branches.front();
    error_list shared = rest.take_common_blocks(branches);
    std::vector<error_window> windows(branches.begin(), branches.end());
    auto const is_in_all = [&](error_ptr const& found) {
        return std::ranges::all_of(windows, [&](error_window const& window) { return window.has(*found); });
    };
    for (error_list::reader in_order{rest}; error_ptr const found = in_order.next();) {
        for (error_window& window : windows)
            window.move_to(order_of(found).moment);
        std::vector<error_ptr> const& of_first = windows.front().errors();
        if (is_in_all(found))
            report.queue.hold(shared, found);
        else if (found->repeats(*of_first.front()) && std::ranges::none_of(of_first, is_in_all))
            if (error_ptr const joined = joined_error(windows, schema, group, report))
                report.queue.hold(shared, joined);
    }
    for (error_list const* list : branches)
        shared.share_overflow(*list);
    return shared;
}

/// Whether one of the errors lies in a member that the branch names, and in which it has found no error.
/// `pointer_size` is that of the pointer to the group's value.
bool blames_allowed_member(error_list errors, node const& branch, error_list const* of_branch,
                           std::size_t pointer_size) {
    errors.take_common_blocks({&of_branch, 1}); // The branch has an error in each of their members.
    error_window window{of_branch};
    schema_walk walk{branch, pointer_size};
    for (error_list::reader blamed{errors}; error_ptr const found = blamed.next();) {
        std::string_view const pointer = found->path.pointer;
        window.move_to(order_of(found).moment);
        if (window.is_past_end() && of_branch->overflow())
            return false;
        if (window.has_error_in(pointer) || pointer.size() > max_pointer_size)
            continue;
        schema_walk::prefix const& last = walk.follow(pointer);
        if (last.named_size != 0 && !window.has_error_in(pointer.substr(0, last.named_size)))
            return true;
        if (last.schemas.empty()) // The branch names nothing further down, so all errors there fare alike.
            blamed.skip_block_under(last.size, window.next_moment());
    }
    return false;
}

/// The first few of a branch's errors, with paths that start at the group's value.
error_factory::branch_errors first_errors(error_list const& errors, std::size_t path_size) {
    error_factory::branch_errors first;
    error_list::reader in_order{errors};
    for (error_ptr found; first.size() < error_factory::max_branch_errors && (found = in_order.next());) {
        std::string_view below =
            std::string_view{found->path.path}.substr(std::min(path_size, found->path.path.size()));
        below.remove_prefix(below.starts_with('.') ? 1 : 0);
        first.emplace_back(below, rule_error{found->head, found->text});
    }
    return first;
}

using branch_states = std::vector<edge_state*>;

class failed_group {
public:
    failed_group(frame& value, evaluation& source, role group, error_reporter& report)
        : value_{value}, source_{source}, schema_{*source.schema}, group_{group}, report_{report} {}

    edge_state* explain() {
        std::vector<std::size_t> passing;
        branch_states standing;
        kind_set possible = kind::none;
        std::span<edge_state> const states = value_.edges_of(source_, group_);
        for (std::size_t i = 0; i < states.size(); ++i) {
            if (value_.verdict_of_edge(states[i]) == verdict::passed)
                passing.push_back(i);
            if (!states[i].is_dismissed)
                standing.push_back(&states[i]);
        }
        for (edge const& branch : schema_.edges_as(group_))
            possible |= branch.target->possible_kinds;
        if (!passing.empty())
            return raise(report_.errors.several_branches_match(schema_, passing));
        if ((possible & value_.kind) == 0)
            return raise(
                report_.errors.no_branch_has_type(schema_, keyword_of(group_), possible, value_.kind));
        for (branch_chooser& chooser : value_.members.choosers)
            if (&value_.evaluations[chooser.source] == &source_ && chooser.table->group() == group_)
                return explain_by_table(chooser);
        branch_states meant = standing;
        if (value_.kind == kind::array)
            keep_best_scores(meant);
        return blame(meant, standing);
    }

private:
    std::nullptr_t raise(rule_error found) {
        report_.deliver(source_, report_.locate(std::move(found), value_, value_.start));
        return nullptr;
    }

    /// Among branches with equal scores, the one that stood longest was meant.
    void keep_best_scores(branch_states& branches) const {
        race_branches(value_);
        auto const standing_of = [](edge_state const* branch) {
            return std::pair{std::max(branch->score, penalty_for(0)), ~branch->first_bad_item};
        };
        auto const best = standing_of(std::ranges::min(branches, {}, standing_of));
        std::erase_if(branches, [&](edge_state const* branch) { return standing_of(branch) != best; });
    }

    edge_state* explain_by_table(branch_chooser& chooser) {
        branch_choice choice = chooser.choice;
        chooser.members.count = value_.count;
        chooser.table->choose_by_members(choice, chooser.members);
        if (choice.meant.empty())
            return blame_tag(chooser, choice);
        auto const states_of = [&](branch_list const& branches) {
            branch_states states;
            for (std::uint32_t const branch : branches)
                states.push_back(&value_.edges_of(source_)[chooser.table->edge_of(branch)]);
            return states;
        };
        return blame(states_of(choice.meant), states_of(chooser.choice.meant));
    }

    std::nullptr_t blame_tag(branch_chooser const& chooser, branch_choice const& choice) {
        std::size_t const number = choice.missing_tag ? *choice.missing_tag : *choice.refused_tag;
        auto const& [where, type, text, repeats] = chooser.values[number];
        std::span<std::string const> path = chooser.table->tags()[number].path;
        error_ptr found;
        if (choice.missing_tag) {
            requirement const broken = chooser.table->broken_requirement(choice, chooser.readings[number]);
            found = report_.locate(report_.errors.missing_member(*broken.source, broken.name), value_, where);
            path = path.first(chooser.readings[number].depth);
        } else {
            found = report_.locate(report_.errors.no_branch_takes_tag(*chooser.table, choice, {type, text}),
                                   value_, where);
        }
        found->site.order.rank = schema_.rank;
        for (std::string_view const name : path)
            found->path.append(name);
        report_.queue.link_repeats(found, *repeats);
        report_.queue.deliver(source_, source_.mode, found);
        return nullptr;
    }

    /// Null if its errors have been reported by another way to it, and were not kept.
    [[nodiscard]] error_list const* errors_of(edge_state const* branch) const {
        evaluation const& state = value_.evaluations[branch->target];
        return state.pending && !state.pending->held.is_empty() ? &state.pending->held : nullptr;
    }
    [[nodiscard]] std::vector<error_list const*> errors_of(branch_states const& branches) const {
        std::vector<error_list const*> lists;
        for (edge_state const* branch : branches)
            if (error_list const* const errors = errors_of(branch))
                lists.push_back(errors);
        return lists;
    }

    /// `meant` are among `possible`, which are the branches that no tag has ruled out.
    edge_state* blame(branch_states const& meant, branch_states const& possible) {
        std::vector<error_list const*> const lists = errors_of(meant);
        if (meant.size() == 1 && (possible.size() == 1 || lists.empty()))
            return meant.front();
        report_.write_path(own_path_, value_.level);
        error_list const shared = meant.size() > 1 && lists.size() == meant.size()
                                      ? shared_errors(lists, schema_, group_, report_)
                                      : error_list{};
        error_list const& errors = meant.size() == 1 ? *lists.front() : shared;
        if (errors.is_empty())
            return list_what_each_lacks(lists);
        branch_states telling = meant;
        for (edge_state* other : possible)
            if (std::ranges::find(meant, other) == meant.end() && errors_of(other) != nullptr &&
                blames_allowed_member(errors, *value_.evaluations[other->target].schema, errors_of(other),
                                      own_path_.pointer.size()))
                telling.push_back(other);
        if (telling.size() != meant.size())
            return list_what_each_lacks(errors_of(possible.size() <= max_listed ? possible : telling));
        if (meant.size() == 1)
            return meant.front();
        report_.queue.deliver(source_, source_.mode, shared);
        return nullptr;
    }

    std::nullptr_t list_what_each_lacks(std::span<error_list const* const> lists) {
        std::vector<error_factory::branch_errors> branches;
        for (error_list const* list : lists)
            branches.push_back(first_errors(*list, own_path_.path.size()));
        error_ptr const found =
            report_.locate(report_.errors.no_branch_matches(schema_, group_, branches), value_, value_.start);
        if (value_.is_watched && !lists.empty())
            found->causes = std::make_shared<error_list>(*std::ranges::min(lists, {}, &error_list::size));
        report_.deliver(source_, found);
        return nullptr;
    }

    frame& value_;
    evaluation& source_;
    node const& schema_;
    role group_;
    error_reporter& report_;
    value_path own_path_;
};

} // namespace

edge_state* explain_group(frame& value, evaluation& source, role group, error_reporter& report) {
    return failed_group{value, source, group, report}.explain();
}

} // namespace sluice::detail
