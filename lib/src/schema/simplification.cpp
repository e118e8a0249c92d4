#include "schema/simplification.hpp"

namespace sluice::detail {
namespace {

/// Fewer constants keep their branches, and so the errors of the only one that has the value's type.
constexpr std::size_t min_merged_constants = 4;

/// The scalars that the branch lists, if it says nothing else.
value_set const* constants_of(node const& branch) {
    std::vector<set_rule> const& sets = branch.values.sets;
    if (sets.size() != 1 || !branch.messages.empty() || !branch.message.empty())
        return nullptr;
    kind_set const listed = sets.front().values.kinds();
    bool const says_nothing_else =
        branch.rules.is_within({rule_kind::type, rule_kind::listed_values}, listed) &&
        without(listed, branch.values.kinds) == 0;
    return (listed & kind::container) == 0 && says_nothing_else ? &sets.front().values : nullptr;
}

/// A group of constants, each with its own title, is an `enum`.
void merge_constants(node& schema, role group) {
    std::span<edge const> const branches = schema.edges_as(group);
    if (branches.size() < min_merged_constants || schema.discriminator ||
        !std::ranges::all_of(branches,
                             [](edge const& branch) { return constants_of(*branch.target) != nullptr; }))
        return;
    std::vector<value_set const*> parts;
    std::size_t listed = 0;
    for (edge const& branch : branches)
        listed += parts.emplace_back(constants_of(*branch.target))->scalar_count();
    value_set merged = value_set::union_of(parts);
    if (group == role::one && merged.scalar_count() != listed)
        return;
    schema.values.sets.push_back({keyword_of(group), std::move(merged)});
    std::erase_if(schema.edges, [&](edge const& branch) { return branch.as == group; });
}

/// Whether only an object that has a member can fail.
bool tests_members_only(node const& test) {
    return test.rules.is_within({rule_kind::properties, rule_kind::pattern_properties,
                                 rule_kind::additional_properties, rule_kind::property_names,
                                 rule_kind::dependent_required});
}

/// Where `else` fails whenever `if` does, the test is simply required. Its constants then serve as tags.
void require_test(node& schema) {
    node const* const test = schema.target_of(role::condition);
    node const* const otherwise = schema.target_of(role::otherwise);
    if (otherwise == nullptr || !otherwise->messages.empty() || !otherwise->message.empty() ||
        !schema.message.empty())
        return;
    node const* const names = otherwise->object.property_names;
    if (otherwise->possible_kinds != kind::none &&
        !(names != nullptr && (names->values.kinds & kind::string) == 0 && tests_members_only(*test)))
        return;
    if (schema.discriminator) // It holds the indices of edges.
        return;
    std::erase_if(schema.edges, [](edge const& next) { return next.as == role::otherwise; });
    schema.edges.insert(std::ranges::upper_bound(schema.edges, role::all, {}, &edge::as), {role::all, test});
}

} // namespace

void simplify(node& schema) {
    if (!schema.has_conditions())
        return;
    for (role const group : branch_roles)
        merge_constants(schema, group);
    require_test(schema);
}

} // namespace sluice::detail
