#include "events/failed_groups.hpp"

namespace sluice::detail {
namespace {

/// Reads the faults of several branches side by side, one step of the input at a time.
class parallel_faults {
public:
    explicit parallel_faults(std::span<fault_list const* const> lists) : at_step(lists.size()) {
        for (fault_list const* list : lists)
            heads_.push_back(readers_.emplace_back(*list).next());
    }

    /// Moves to the next step at which every branch has a fault.
    bool next_common_step() {
        while (std::ranges::find(heads_, nullptr) == heads_.end()) {
            std::uint64_t const step = std::ranges::max(heads_, {}, &fault::order)->order.step;
            for (std::size_t i = 0; i < heads_.size(); ++i) {
                at_step[i].clear();
                for (; heads_[i] && heads_[i]->order.step <= step; heads_[i] = readers_[i].next())
                    if (heads_[i]->order.step == step)
                        at_step[i].push_back(heads_[i]);
            }
            if (std::ranges::none_of(at_step, &std::vector<fault_ptr>::empty))
                return true;
        }
        return false;
    }

    std::vector<std::vector<fault_ptr>> at_step;

private:
    std::vector<fault_list::reader> readers_;
    std::vector<fault_ptr> heads_;
};

class failed_group {
public:
    failed_group(frame& value, evaluation& source, role group, reporter& report)
        : value_{value}, source_{source}, group_{group}, report_{report}, states_{value.edges_of(source)} {}

    std::optional<std::size_t> explain() {
        std::vector<std::size_t> passing;
        kind_set possible = kind::none;
        for (edge const& branch : source_.schema->edges_as(group_)) {
            auto const i = static_cast<std::size_t>(&branch - source_.schema->edges.data());
            if (value_.verdict_of_edge(states_[i]) == verdict::passed)
                passing.push_back(branches_);
            if (!states_[i].is_dismissed)
                meant_.push_back(i);
            possible |= branch.target->possible_kinds;
            ++branches_;
        }
        if (!passing.empty())
            raise(several_branches_match(passing));
        else if ((possible & value_.kind) == 0)
            raise(no_branch_has_type(keyword_of(group_), possible, value_.kind));
        else if (!blames_tag() && meant_.size() != 1)
            compare_branches();
        else if (meant_.size() == 1)
            return meant_.front();
        return std::nullopt;
    }

private:
    void deliver(fault_ptr const& found) {
        report_.faults.link_repeats(found);
        report_.faults.deliver(source_, source_.mode, found);
    }
    void raise(violation const& found) {
        deliver(report_.word(*source_.schema, value_, value_.start, found));
    }

    /// Narrows the branches by the group's table.
    bool blames_tag() {
        auto const chooser = std::ranges::find_if(value_.choosers, [&](branch_chooser const& one) {
            return &value_.evaluations[one.source] == &source_ && one.table->group() == group_;
        });
        if (chooser == value_.choosers.end())
            return false;
        branch_choice choice = chooser->choice;
        chooser->members.count = value_.count;
        chooser->table->choose_by_members(choice, chooser->members);
        meant_.clear();
        for (std::uint32_t const branch : choice.meant)
            meant_.push_back(chooser->table->edge_of(branch));
        if (!meant_.empty())
            return false;
        std::size_t const number = choice.missing_tag ? *choice.missing_tag : *choice.refused_tag;
        branch_chooser::tag_place const& place = chooser->places[number];
        tag_complaint complaint{*chooser->table, choice, chooser->readings[number]};
        fault_ptr const found =
            report_.word(*complaint.source, value_, place.where, complaint.words(place.spelling));
        found->order.rank = source_.schema->rank;
        for (std::string const& name : complaint.path) {
            append_path_step(found->data.path, name);
            append_pointer_step(found->data.pointer, name);
            ++found->level;
        }
        deliver(found);
        return true;
    }

    /// If every branch refuses the same value, each for its own reason: one error there.
    [[nodiscard]] fault_ptr joined(std::vector<std::vector<fault_ptr>> const& at_step) const {
        fault const& first = *at_step.front().front();
        std::vector<error const*> errors;
        for (std::vector<fault_ptr> const& faults : at_step) {
            if (faults.front()->data.pointer != first.data.pointer)
                return nullptr;
            errors.push_back(&faults.front()->data);
        }
        std::optional<violation> words = no_branch_allows(keyword_of(group_), errors);
        if (!words)
            return nullptr;
        auto found = std::make_shared<fault>(first);
        found->order.rank = source_.schema->rank;
        found->is_sent = false;
        found->has_sent_repeat.reset();
        describe(found->data, *words, *source_.schema);
        return found;
    }

    void compare_branches() {
        std::vector<fault_list const*> lists;
        for (std::size_t const i : meant_)
            if (evaluation const& branch = value_.evaluations[states_[i].target];
                branch.pending && !branch.pending->held.is_empty())
                lists.push_back(&branch.pending->held);
        if (lists.size() != meant_.size()) // A branch's faults are errors already, by another way to it.
            return raise_wishes(lists);
        fault_list shared;
        for (parallel_faults all{lists}; all.next_common_step();) {
            std::uint64_t const before = shared.size();
            for (fault_ptr const& found : all.at_step.front())
                if (std::ranges::all_of(all.at_step, [&](std::vector<fault_ptr> const& faults) {
                        return std::ranges::any_of(
                            faults, [&](fault_ptr const& other) { return found->repeats(*other); });
                    }))
                    report_.faults.hold(shared, found);
            if (fault_ptr const found = shared.size() == before ? joined(all.at_step) : nullptr)
                report_.faults.hold(shared, found);
        }
        if (shared.is_empty())
            return raise_wishes(lists);
        for (fault_list const* list : lists)
            shared.share_overflow(*list);
        report_.faults.deliver(source_, source_.mode, shared);
    }

    void raise_wishes(std::span<fault_list const* const> lists) {
        error own;
        report_.write_path(own, value_.level);
        name_index wishes;
        for (fault_list const* list : lists) {
            // Its path starts at the value, so that the message is the same wherever the value is evaluated.
            fault_ptr const first = list->front();
            std::string_view below =
                std::string_view{first->data.path}.substr(std::min(own.path.size(), first->data.path.size()));
            below.remove_prefix(below.starts_with('.') ? 1 : 0);
            wishes.add(std::string{below} + (below.empty() ? "" : ": ") + first->data.message);
        }
        fault_ptr const found =
            report_.word(*source_.schema, value_, value_.start,
                         no_branch_matches(keyword_of(group_), branches_, wishes.names()));
        if (value_.is_watched && !lists.empty())
            found->causes = std::make_shared<fault_list>(*std::ranges::min(lists, {}, &fault_list::size));
        deliver(found);
    }

    frame& value_;
    evaluation& source_;
    role group_;
    reporter& report_;
    std::span<edge_state> states_;
    std::size_t branches_ = 0;
    std::vector<std::size_t> meant_; ///< Edges.
};

} // namespace

std::optional<std::size_t> explain_group(frame& value, evaluation& source, role group, reporter& report) {
    return failed_group{value, source, group, report}.explain();
}

} // namespace sluice::detail
