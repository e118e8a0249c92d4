#pragma once
// Given a value's type, and for an object perhaps its tags, most applicators fold away. What is left is a
// list of nodes whose own rules must all hold, and a few conditions for residual checks. For a string,
//
//     allOf: [A, {anyOf: [{type: null}, B]}], not: C
//
// becomes the nodes A and B, and the one condition "not C".

#include "lane/known_members.hpp"
#include "schema/queries.hpp"

namespace sluice::detail {

/// An applicator that did not fold away.
struct open_condition {
    node const* source;
    role as; ///< Never `all`, `then` or `otherwise`.
    std::vector<node const*> tests = {};
    node const* then = nullptr;
    node const* otherwise = nullptr;
    std::uint32_t trigger = 0;
    /// The group has folded into the branch that was meant. These are the others that might pass.
    bool has_other_branches_only = false;
    branch_table const* table = nullptr;
    branch_choice choice = {};
};

class flat_schema {
public:
    flat_schema(std::span<node const* const> all, kind_set kinds, known_members known = {});

    std::vector<node const*> nodes;
    std::vector<open_condition> conditions;
    bool is_impossible = false;
    /// A group whose tag rules out every branch. Without this, invalid FHIR takes three times as long.
    branch_table const* failed_by_tag = nullptr;
    bool is_supported = true; ///< The lane knows every rule of the nodes. If not, it must pass no value.
    /// The nodes are those whose errors the event engine would report, provided that the conditions hold.
    /// That is not so if a branch was folded in that the engine might not take for the meant one.
    bool has_certain_nodes = true;
    bool needs_single_names = false; ///< No name on the path of a known member may be repeated.

    /// The nodes that pass, and count for `unevaluated*` in `owner`, whenever all of `nodes` hold.
    [[nodiscard]] std::vector<node const*> sure_annotators(node const& owner) const;
    /// Whether the condition's outcome may decide that a member or an item is evaluated.
    [[nodiscard]] bool annotates(open_condition const& open) const;
    [[nodiscard]] verdict predict(node const& schema) {
        return kinds_ == kind::object ? known_.predict(schema, needs_single_names)
                                      : verdict_by_kind(schema, kinds_);
    }

private:
    void add(node const& schema);
    void follow(node const& from, node const* to) {
        if (to == nullptr)
            return;
        followed_[&from].push_back(to);
        add(*to);
    }
    void add_group(node const& schema, role group);
    /// Folds the group by its known tags, or leaves it to await one. False if the tags do not help.
    bool follow_tags(open_condition& open);
    void add_conditional(node const& schema, node const& test);
    void add_dependent(node const& schema, edge const& dependent);

    kind_set kinds_;
    known_members known_;
    bool tracks_annotations_ = false;
    std::map<node const*, std::vector<node const*>> followed_;
};

} // namespace sluice::detail
