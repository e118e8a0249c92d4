#pragma once
// The event engine's shortcut, which more than doubles its speed. Most containers have one node, with only
// `plain_rules`: that gives each child at most one subschema, and checks presence and length. A child of such
// a *plain* container that passes needs no links and no evaluations.
//
// The shortcut has no rules of its own. It asks the ones that the general path uses, and only whether they
// hold. Whatever does not pass takes the general path, which makes the error.

#include "events/objects.hpp"
#include "schema/queries.hpp"

namespace sluice::detail {

/// Starts a plain container in a plain parent.
inline void begin_plain(frame& value, node const& schema, frame& parent) {
    evaluation& only = value.evaluations.emplace_back();
    only.schema = value.plain = &schema;
    only.mode = parent.evaluations.front().mode;
    value.add_link({&schema, parent.evaluations.data()});
    if (value.kind == kind::object)
        value.members.seen.assign(schema.object.names.size(), seen_bit{});
    else
        value.items.current.slots.clear();
}

/// The subschema of a plain array's next item, or null if the item must take the general path.
inline node const* plain_item_schema(frame const& array, node const& anything) {
    node const* const item = array.plain->array.schema_of(array.count);
    return array.plain->array.size.is_surplus(array.count) ? nullptr : item != nullptr ? item : &anything;
}

/// Notes a plain object's next member, and gives its subschema.
inline node const& plain_member_schema(frame& object, std::string_view name, node const& anything) {
    object_rules const& rules = object.plain->object;
    object_state& members = object.members;
    std::uint32_t const number = rules.names.find(name);
    members.has_unlisted_name = number == name_index::absent;
    if (!members.has_unlisted_name)
        members.seen[number] = seen_bit::yes;
    members.name = members.has_unlisted_name ? members.own_name.assign(name) : rules.names[number];
    node const* const member = rules.schema_without_patterns(number);
    return member != nullptr ? *member : anything;
}

/// Whether a number without an exponent is sure to pass, by its integer part alone.
inline bool passes_unconverted(node const& schema, std::uint64_t whole, bool is_negative, bool has_fraction) {
    return schema.edges.empty() && (has_fraction ? schema.own_safe.decimals : schema.own_safe.integers)
                                       .holds(whole, is_negative, has_fraction);
}

/// Takes a scalar into an array that would be plain but for `uniqueItems`, if it has no error. That is worth
/// a twelfth of the engine's time on typical records.
inline bool takes_into_set(frame& array, scalar const& item, hasher const& hashes) {
    evaluation const& only = array.evaluations.front();
    node const* const schema = only.schema->array.schema_of(array.count);
    return !only.schema->array.size.is_surplus(array.count) &&
           (schema == nullptr || judge(*schema, item) == verdict::passed) &&
           only.checker->try_take(hashes.of(item), array.count);
}

/// Whether a plain container that ends now has no error.
inline bool plain_container_passes(frame const& container) {
    evaluation const& only = container.evaluations.front();
    bool passes = only.result == verdict::passed && !container.has_unread;
    if (container.kind == kind::array)
        return passes && container.plain->array.size.holds(container.count);
    check_presence(container, only, [&](auto const& /*make*/) { passes = false; });
    return passes;
}

} // namespace sluice::detail
