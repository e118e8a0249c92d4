#pragma once
// What analysed nodes say without the engines' machinery.

#include "schema/members.hpp"

namespace sluice::detail {

/// Combines the verdicts of a node's edges, given in their order.
class edge_verdicts {
public:
    /// A `dependent` edge counts only if its member is there.
    void add(role as, verdict found) {
        switch (as) {
        case role::any: any_.add(found), has_any_ = true; break;
        case role::one: one_.add(found), has_one_ = true; break;
        case role::negated: others_ = both(others_, opposite(found)); break;
        case role::condition: condition_ = found; break;
        case role::then: then_ = found; break;
        case role::otherwise: otherwise_ = found; break;
        default: others_ = both(others_, found);
        }
    }

    [[nodiscard]] verdict of_group(role group) const {
        if (!(group == role::any ? has_any_ : has_one_))
            return verdict::passed;
        return (group == role::any ? any_ : one_).within(1, max_passing(group));
    }
    [[nodiscard]] bool has_any_passed() const { return has_any_ && of_group(role::any) == verdict::passed; }
    [[nodiscard]] verdict condition() const { return condition_; }
    [[nodiscard]] verdict of_conditional() const {
        if (condition_ != verdict::unknown)
            return condition_ == verdict::passed ? then_ : otherwise_;
        return both(then_, otherwise_) == verdict::passed ? verdict::passed : verdict::unknown;
    }
    [[nodiscard]] verdict result() const {
        return std::min({others_, of_group(role::any), of_group(role::one), of_conditional()});
    }

private:
    verdict_count any_;
    verdict_count one_;
    bool has_any_ = false;
    bool has_one_ = false;
    verdict others_ = verdict::passed;
    verdict condition_ = verdict::passed;
    verdict then_ = verdict::passed;
    verdict otherwise_ = verdict::passed;
};

/// What a value's type alone says of the schema.
inline verdict verdict_by_kind(node const& schema, kind_set kinds) {
    if ((schema.possible_kinds & kinds) == 0)
        return verdict::failed;
    return without(kinds, schema.free_kinds) == 0 ? verdict::passed : verdict::unknown;
}

inline verdict judge(node const& schema, scalar const& value);

/// Out of line, so that `judge` stays small for the many nodes without edges.
[[gnu::noinline]] inline verdict judge_edges(node const& schema, scalar const& value) {
    if (!schema.is_light())
        return verdict::unknown;
    edge_verdicts verdicts;
    for (edge const& next : schema.edges)
        if (next.as != role::dependent && !(next.as == role::any && verdicts.has_any_passed()))
            verdicts.add(next.as, judge(*next.target, value));
    return verdicts.result();
}

/// The verdict on a scalar: unknown if a pattern ran away, or if only the event engine can tell.
inline verdict judge(node const& schema, scalar const& value) {
    if ((schema.free_kinds & value.kind) != 0)
        return verdict::passed;
    verdict own = verdict_on(schema.values.broken_by(value));
    if (!schema.rules.is_within(leaf_rules | applicators, kind::scalar)) [[unlikely]]
        own = both(own, verdict::unknown);
    return schema.edges.empty() || own == verdict::failed ? own : both(own, judge_edges(schema, value));
}

} // namespace sluice::detail
