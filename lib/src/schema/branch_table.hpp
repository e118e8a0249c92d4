#pragma once
// What tells the branches of an `anyOf` or `oneOf` apart for an object. It is worked out once, when the data
// first reaches the group. The lane asks it which branch to walk, and the event engine which to explain.
//
// Tags narrow the branches in turn. What they leave is narrowed by the object's own members: which are there,
// and their types. A verdict never depends on which branch was meant. For example:
//
//     oneOf: [{kind: "card", required: [number]}, {kind: "bank", required: [iban]},
//             {kind: "bank", required: [account]}]
//
//     {"kind": "bank", "iban": 5}     the tag leaves the last two, and the member `iban` picks the second

#include <mutex>

#include "schema/members.hpp"

namespace sluice::detail {

/// A member, at any depth, whose constants or patterns tell a group's branches apart.
struct tag {
    member_path path;
    /// For each branch: the nodes with the constants and patterns that it has there.
    std::vector<std::vector<node const*>> listings = {};
    /// For each branch: the only string that it allows there, or empty if none is known. `read` rejects
    /// any other value by one comparison, which saves 4% on FHIR with damaged records.
    std::vector<std::string_view> only_strings = {};
    std::uint64_t needed_bytes = 0; ///< Of a string there.
    bool is_discriminator = false;
};

/// The group's tags, the most telling first. The list ends early once they tell all branches apart.
std::vector<tag> find_tags(std::span<node const* const> branches, std::string const* discriminator);

/// What an object has at a tag. Of a repeated name, the first counts.
struct tag_reading {
    /// `below_other_type`: the path leads through a value that is not an object.
    enum class state : std::uint8_t { unread, absent, below_other_type, found };

    state is = state::unread;
    std::size_t depth = 0;                   ///< If it is absent: how many of the path's names are there.
    std::vector<tag_fit> fits = {};          ///< For each branch.
    std::optional<std::uint32_t> named = {}; ///< The branch that a discriminator gives.
};

using branch_list = std::vector<std::uint32_t>;

struct branch_choice {
    branch_list meant;                           ///< The branches that the object may be meant for.
    std::optional<std::size_t> awaited_tag = {}; ///< A tag that is unread, and may narrow `meant`.
    std::optional<std::size_t> missing_tag = {}; ///< An absent tag that all of `blamed` require.
    /// A tag whose value none of `blamed` takes. That is the error, unless one of `meant` fits the members.
    std::optional<std::size_t> refused_tag = {};
    branch_list blamed = {}; ///< The branches that were left when the missing or refused tag was judged.

    [[nodiscard]] bool has_one_branch() const { return meant.size() == 1 && !refused_tag; }
};

/// The constants and patterns that some branches have at a tag.
struct tag_options {
    std::vector<value_set const*> sets;
    std::vector<std::string> texts; ///< As a message shows them.
    std::uint64_t identity = 0;
};

/// An object's own members.
struct member_summary {
    std::vector<kind_set> kinds; ///< By the table's names. None for one that is absent.
    bool has_others = false;
    std::uint64_t count = 0;
};

class branch_table {
public:
    branch_table(node const& owner, role group);

    /// Null if fewer than two of the group's branches allow objects.
    static branch_table const* of(node const& owner, role group);

    [[nodiscard]] node const& owner() const { return owner_; }
    [[nodiscard]] role group() const { return group_; }
    /// The branches that allow objects, and their indices among the owner's edges.
    [[nodiscard]] std::vector<node const*> const& branches() const { return branches_; }
    [[nodiscard]] std::uint32_t edge_of(std::uint32_t branch) const { return edges_[branch]; }
    [[nodiscard]] std::vector<tag> const& tags() const { return tags_; }
    /// Whether any branch has a tag or names a member. If not, members cannot tell the branches apart.
    [[nodiscard]] bool reads_members() const { return !tags_.empty() || names_.size() != 0; }

    [[nodiscard]] tag_reading read(std::size_t tag_number, scalar const& value) const;
    [[nodiscard]] branch_choice choose_by_tags(std::span<tag_reading const> readings) const;
    /// The rule that `choice.missing_tag` breaks.
    [[nodiscard]] requirement broken_requirement(branch_choice const& choice,
                                                 tag_reading const& reading) const;
    /// What `choice.refused_tag` might have been.
    [[nodiscard]] std::shared_ptr<tag_options const> refused_options(branch_choice const& choice) const;

    /// Notes the object's next member. Numbers are not told apart.
    void add_member(member_summary& to, std::string_view name, kind_set kinds) const;
    void choose_by_members(branch_choice& choice, member_summary const& members) const;

private:
    /// Returns whether later tags still count.
    bool narrow_by_tag(branch_choice& choice, std::size_t number, tag_reading const& reading) const;
    [[nodiscard]] std::shared_ptr<tag_options const> options_of(tag const& at,
                                                                branch_list const& among) const;
    [[nodiscard]] bool lacks_member(node const& schema, member_summary const& members) const;
    [[nodiscard]] bool refuses_member(node const& branch, member_summary const& members) const;
    [[nodiscard]] bool has_own_requirement(std::uint32_t branch, branch_list const& among,
                                           member_summary const& members) const;
    [[nodiscard]] branch_list well_typed(branch_list const& among, member_summary const& members) const;

    node const& owner_;
    role group_;
    std::vector<node const*> branches_;
    std::vector<std::uint32_t> edges_;
    std::vector<tag> tags_;
    /// Those of all branches at the first tag. Making them for each error was 5% of the work on FHIR.
    std::shared_ptr<tag_options const> first_options_;
    name_index names_;
};

class lazy_branch_tables {
    friend branch_table;

    std::array<std::once_flag, 2> flags_;
    std::array<std::optional<branch_table>, 2> tables_;
};

} // namespace sluice::detail
