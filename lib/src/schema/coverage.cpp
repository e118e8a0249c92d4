#include "schema/coverage.hpp"

#include <unordered_set>

#include "schema/members.hpp"

namespace sluice::detail {
namespace {

/// Whether the node can refuse a value even if all its subschemas accept everything.
bool has_own_constraint(node const& schema) {
    object_rules const& object = schema.object;
    array_rules const& array = schema.array;
    return schema.values.free_kinds() != kind::any || !object.required.empty() ||
           !object.dependencies.empty() || object.min_members != 0 || object.max_members != unbounded ||
           array.contains != nullptr || array.min_items != 0 || array.max_items != unbounded ||
           array.has_keys() || schema.target_of(role::negated) != nullptr ||
           schema.edges_as(role::one).size() > 1;
}

/// Those that a value, or a part of it, must pass. An `if` only chooses among them.
std::vector<node const*> binding_subschemas(node const& schema) {
    object_rules const& object = schema.object;
    std::vector<node const*> found{object.additional, object.unevaluated, object.property_names,
                                   schema.array.rest, schema.array.unevaluated};
    found.insert(found.end(), object.properties.begin(), object.properties.end());
    found.insert(found.end(), schema.array.prefix.begin(), schema.array.prefix.end());
    for (object_rules::pattern_rule const& rule : object.patterns)
        found.push_back(rule.schema);
    bool const has_free_branch = std::ranges::any_of(
        schema.edges_as(role::any), [](edge const& next) { return next.target->free_kinds == kind::any; });
    for (edge const& next : schema.edges)
        if (next.as != role::condition && (next.as != role::any || !has_free_branch))
            found.push_back(next.target);
    std::erase(found, nullptr);
    return found;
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
        return !schema->object.is_empty() || names_kind(*schema, kind::object);
    };
    auto const describes_arrays = [](node const* schema) {
        return !schema->array.is_empty() || names_kind(*schema, kind::array);
    };
    auto const names_strings = [](node const* schema) { return names_kind(*schema, kind::string); };
    bool const has_object_rules = std::ranges::any_of(schemas, describes_objects);
    if (has_object_rules == std::ranges::any_of(schemas, describes_arrays))
        return {};
    kind_set const described = has_object_rules ? kind::object : kind::array;
    kind_set overlooked = root.possible_kinds & without(kind::container, described);
    if (std::ranges::none_of(schemas, names_strings))
        overlooked |= root.free_kinds & kind::string;
    return {described, overlooked};
}

} // namespace sluice::detail
