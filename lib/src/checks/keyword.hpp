#pragma once

#include <cstdint>
#include <string_view>

namespace sluice::detail {

/// Every rule that can be broken. Those up to `format` judge one value alone.
enum class keyword : std::uint8_t {
    type,
    enumeration,
    constant,
    any_of, // A group of constants is one such rule.
    one_of,
    minimum,
    exclusive_minimum,
    maximum,
    exclusive_maximum,
    multiple_of,
    min_length,
    max_length,
    pattern,
    format,
    properties,
    pattern_properties,
    additional_properties,
    unevaluated_properties,
    property_names,
    required,
    dependencies,
    dependent_required,
    dependent_schemas,
    min_properties,
    max_properties,
    items,
    prefix_items,
    additional_items,
    unevaluated_items,
    contains,
    min_contains,
    max_contains,
    min_items,
    max_items,
    unique_items,
    unique_keys,
    unique_by,
    ordering,
    negation,
    condition,
    then,
    otherwise,
    false_schema,
};

/// The keyword's name in a schema.
std::string_view name_of(keyword word);

/// The `code` of the keyword's errors.
std::string_view code_of(keyword word);

/// The keyword of that name, or `false_schema`.
keyword keyword_named(std::string_view name);

} // namespace sluice::detail
