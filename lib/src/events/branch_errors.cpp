#include "events/branch_errors.hpp"

namespace sluice::detail {
namespace {

/// Reads the errors of several branches side by side, one moment of the input at a time.
class parallel_errors {
public:
    explicit parallel_errors(std::span<error_list const* const> lists) : at_moment(lists.size()) {
        for (error_list const* list : lists)
            heads_.push_back(readers_.emplace_back(*list).next());
    }

    /// Moves to the next moment at which every branch has an error.
    bool next_common_moment() {
        while (std::ranges::find(heads_, nullptr) == heads_.end()) {
            std::uint64_t const moment = std::ranges::max(heads_, {}, order_of)->site.order.moment;
            for (std::size_t i = 0; i < heads_.size(); ++i) {
                at_moment[i].clear();
                for (; heads_[i] && heads_[i]->site.order.moment <= moment; heads_[i] = readers_[i].next())
                    if (heads_[i]->site.order.moment == moment)
                        at_moment[i].push_back(heads_[i]);
            }
            if (std::ranges::none_of(at_moment, &std::vector<error_ptr>::empty))
                return true;
        }
        return false;
    }

    [[nodiscard]] bool is_in_all(pending_error const& found) const {
        return std::ranges::all_of(at_moment, [&](std::vector<error_ptr> const& errors) {
            return std::ranges::any_of(errors, [&](error_ptr const& other) { return found.repeats(*other); });
        });
    }

    /// One error for all branches, if each expects something else of the same value.
    [[nodiscard]] error_ptr joined(node const& schema, role group, error_factory const& factory) const {
        pending_error const& first = *at_moment.front().front();
        std::vector<rule_error const*> parts;
        for (std::vector<error_ptr> const& errors : at_moment) {
            if (errors.front()->path.pointer != first.path.pointer ||
                errors.front()->head.form == error_head::phrasing::other)
                return nullptr;
            parts.push_back(errors.front().get());
        }
        auto found = std::make_shared<pending_error>(
            pending_error{factory.no_branch_allows(schema, keyword_of(group), parts),
                          first.site,
                          first.path,
                          {},
                          false,
                          {}});
        found->site.order.rank = schema.rank;
        found->site.was_reported = false;
        return found;
    }

    std::vector<std::vector<error_ptr>> at_moment;

private:
    std::vector<error_list::reader> readers_;
    std::vector<error_ptr> heads_;
};

bool lies_at_or_below(error_ptr const& found, std::string_view pointer) {
    return found && found->path.pointer.starts_with(pointer) &&
           (found->path.pointer.size() == pointer.size() || found->path.pointer[pointer.size()] == '/');
}

/// The pointer to the innermost member around the error that the branch names, or nothing.
std::string_view named_member_around(pending_error const& found, node const& branch,
                                     std::size_t pointer_size) {
    std::string_view member = found.path.pointer;
    auto const parsed =
        member.size() <= max_pointer_size ? json_pointer::parse(member.substr(pointer_size)) : std::nullopt;
    for (std::size_t size = parsed ? parsed->tokens.size() : 0; size != 0; --size) {
        if (names_member(branch, std::span{parsed->tokens}.first(size)))
            return member;
        member = member.substr(0, member.rfind('/'));
    }
    return {};
}

} // namespace

error_list shared_errors(std::span<error_list const* const> branches, node const& schema, role group,
                         error_reporter& report) {
    error_list shared;
    for (parallel_errors all{branches}; all.next_common_moment();) {
        std::uint64_t const before = shared.size();
        for (error_ptr const& found : all.at_moment.front())
            if (all.is_in_all(*found))
                report.queue.hold(shared, found);
        if (error_ptr const found =
                shared.size() == before ? all.joined(schema, group, report.errors) : nullptr)
            report.queue.hold(shared, found);
    }
    for (error_list const* list : branches)
        shared.share_overflow(*list);
    return shared;
}

bool blames_allowed_member(error_list const& errors, node const& branch, error_list const& of_branch,
                           std::size_t pointer_size) {
    // The errors inside one member follow one another. So if the branch has any there, one of the two that
    // are nearest in time is among them.
    error_list::reader others{of_branch};
    error_ptr before;
    error_ptr after = others.next();
    for (error_list::reader blamed{errors}; error_ptr const found = blamed.next();) {
        while (after && after->site.order.moment < found->site.order.moment)
            before = std::exchange(after, others.next());
        if (!after && of_branch.overflow())
            return false;
        std::string_view const member = named_member_around(*found, branch, pointer_size);
        if (!member.empty() && !lies_at_or_below(before, member) && !lies_at_or_below(after, member))
            return true;
    }
    return false;
}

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

} // namespace sluice::detail
