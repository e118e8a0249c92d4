#pragma once
// Given a value's type, and for an object perhaps some facts, most applicators fold away: what is left is a
// list of nodes whose own rules must all hold, and a few conditions that take a trial.
//
// A group folds into the branch that its table says was meant. So the faults of these nodes are the very ones
// that the event engine would give.

#include <map>
#include <span>

#include "lane/facts.hpp"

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
    bool has_rivals_only = false;
    branch_table const* table = nullptr;
    branch_choice choice = {};
};

class flat_schema {
public:
    flat_schema(std::span<node const* const> all, kind_set kinds, object_facts facts = {});

    std::vector<node const*> nodes;
    std::vector<open_condition> conditions;
    std::vector<open_condition> refused_groups; ///< Their tags leave no branch.
    bool is_impossible = false;
    bool is_unexplained = false;     ///< The faults of `nodes` may not be the ones to tell.
    bool needs_single_names = false; ///< It is right only if no name on the path of a fact is repeated.

    /// The nodes that pass, and count for `unevaluated*` in `owner`, whenever all of `nodes` hold.
    [[nodiscard]] std::vector<node const*> sure_annotators(node const& owner) const;
    /// Whether the condition's outcome may decide that a member or an item is evaluated.
    [[nodiscard]] bool annotates(open_condition const& open) const;
    [[nodiscard]] verdict predict(node const& schema);

private:
    void add(node const& schema);
    void follow(node const& from, node const* to);
    void add_group(node const& schema, role group);
    /// Returns whether that has dealt with the group.
    bool follow_tags(open_condition& open);
    void add_conditional(node const& schema, node const& test);
    void add_dependent(node const& schema, edge const& dependent);

    kind_set kinds_;
    object_facts facts_;
    bool tracks_annotations_ = false;
    std::map<node const*, std::vector<node const*>> followed_;
};

} // namespace sluice::detail
