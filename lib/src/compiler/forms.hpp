#pragma once

#include <functional>
#include <optional>
#include <string>

#include "compiler/keywords.hpp"
#include "compiler/lookups.hpp"

namespace sluice::detail {

/// Why the value does not have the form, or nothing. Subschemas and patterns are not looked into.
std::optional<std::string> form_error(form shape, tree const& value, draft version);

/// Whether the value is an object with a rule that is well formed in some dialect. A `format` alone is not
/// enough, since much that is no schema has one.
bool looks_like_schema(tree const& value);

/// The form as a JSON Schema, in which `SELF` stands for a subschema.
std::string_view form_schema(form shape, draft version);

constexpr bool holds_subschemas(form shape) {
    return shape >= form::schema && shape <= form::dependencies;
}

/// Visits each subschema in a well-formed value, with the pointer from the value to it.
void for_each_subschema(form shape, tree const& value,
                        std::function<void(tree const&, std::string const& pointer)> const& visit);

/// The types that a name in `type` stands for; none for an unknown name.
kind_set kinds_named(std::string_view name, draft version);

} // namespace sluice::detail
