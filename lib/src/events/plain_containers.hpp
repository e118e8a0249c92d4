#pragma once
// The event engine's shortcut. Most containers have one schema, with no alternatives, patterns or keys: it
// gives each child at most one schema, and checks presence and length. A child of such a *plain* container
// that passes needs no links and no evaluations.
//
// The shortcut has no rules of its own. It asks the ones that the general path uses, and only whether they
// hold. Whatever does not pass takes the general path, which words the error.

#include "events/frame.hpp"
#include "schema/queries.hpp"

namespace sluice::detail {

/// The schema of a plain container's next item, or null if the item must take the general path.
inline node const* plain_item_schema(frame const& array, node const& anything) {
    node const* const item = array.plain->array.schema_of(array.count);
    return array.is_at_surplus(*array.plain) ? nullptr : item != nullptr ? item : &anything;
}

/// Notes a plain container's next member, and gives its schema. `number` is the name's among the schema's.
inline node const& plain_member_schema(frame& object, std::string_view name, std::uint32_t number,
                                       node const& anything) {
    object_rules const& rules = object.plain->object;
    object.has_unlisted_name = number == name_index::absent;
    if (!object.has_unlisted_name)
        object.seen[number] = seen_mark::yes;
    object.name = object.has_unlisted_name ? object.own_name.assign(name) : rules.names[number];
    node const* const member = rules.schema_without_patterns(number);
    return member != nullptr ? *member : anything;
}

/// Whether a number without an exponent is sure to pass, by its integer part alone.
inline bool passes_unconverted(node const& schema, std::uint64_t whole, bool is_negative, bool has_fraction) {
    return schema.edges.empty() && (has_fraction ? schema.own_safe.decimals : schema.own_safe.integers)
                                       .holds(whole, is_negative, has_fraction);
}

/// Whether a plain container that ends now has no fault.
inline bool plain_container_passes(frame const& container) {
    evaluation const& only = container.evaluations.front();
    bool passes = only.result == verdict::passed && !container.has_unread;
    auto const fail = [&](auto const& /*make*/) { passes = false; };
    if (container.kind == kind::array)
        container.check_length(only, fail);
    else
        container.check_members(only, fail);
    return passes;
}

} // namespace sluice::detail
