#include "schema/coverage.hpp"

#include <unordered_set>

#include "schema/members.hpp"

namespace sluice::detail {
namespace {

/// Whether the node can refuse a value even if all its subschemas accept everything.
bool has_own_constraint(node const& schema) {
    using enum rule_kind;
    constexpr rule_set for_members{properties, pattern_properties, additional_properties,
                                   unevaluated_properties};
    constexpr rule_set others{property_names, dependent_schemas, items,    unevaluated_items,
                              all_of,         alternatives,      condition};
    return !schema.rules.is_within(for_members | others) || schema.edges_as(role::one).size() > 1;
}

/// The subschemas that a value, or a part of it, must pass. An `if` only chooses among them.
std::vector<node const*> binding_subschemas(node const& schema) {
    bool const has_free_branch = std::ranges::any_of(
        schema.edges_as(role::any), [](edge const& next) { return next.target->free_kinds == kind::any; });
    return subschemas_of(
        schema, [&](role as) { return as != role::condition && (as != role::any || !has_free_branch); });
}

/// Whether `type` names the kind, or `enum` or `const` has a value of it.
bool names_kind(node const& schema, kind_set wanted) {
    kind_set const allowed = schema.values.possible_kinds();
    return allowed != kind::any && (allowed & wanted) != 0;
}

} // namespace

bool constrains_nothing(node const& root) {
    std::vector<node const*> pending{&root};
    std::unordered_set<node const*> seen{&root};
    while (!pending.empty()) {
        node const& schema = *pending.back();
        pending.pop_back();
        if (schema.free_kinds == kind::any)
            continue;
        if (has_own_constraint(schema))
            return false;
        for (node const* const next : binding_subschemas(schema))
            if (seen.insert(next).second)
                pending.push_back(next);
    }
    return true;
}

kind_coverage coverage_of(node const& root) {
    std::vector<node const*> const schemas = reached_in_place(std::array{&root}, role::dependent);
    auto const describes_objects = [](node const* schema) {
        return schema->rules.has_any(rules_for_objects) || names_kind(*schema, kind::object);
    };
    auto const describes_arrays = [](node const* schema) {
        return schema->rules.has_any(rules_for_arrays) || names_kind(*schema, kind::array);
    };
    auto const names_strings = [](node const* schema) { return names_kind(*schema, kind::string); };
    bool const has_object_rules = std::ranges::any_of(schemas, describes_objects);
    if (has_object_rules == std::ranges::any_of(schemas, describes_arrays))
        return {root.possible_kinds};
    kind_set const described = has_object_rules ? kind::object : kind::array;
    kind_set overlooked = root.possible_kinds & without(kind::container, described);
    if (std::ranges::none_of(schemas, names_strings))
        overlooked |= root.free_kinds & kind::string;
    return {root.possible_kinds, described, overlooked};
}

} // namespace sluice::detail
