#pragma once
// An OpenAPI document is no schema, but holds some.

#include <optional>

#include "syntax/tree.hpp"

namespace sluice::detail {

/// The `openapi` member, if the root is that of such a document.
tree const* openapi_version(tree const& root);

/// Whether it is an OpenAPI document, or one of Swagger, its forerunner.
bool is_api_description(tree const& root);

/// Whether the pointer, which leads through no other schema, ends where OpenAPI has one.
bool is_schema_position(std::string_view pointer);

struct located_schema {
    tree const* schema;
    std::string pointer;
};

/// The outermost schemas below `value`, which is at `pointer` in an OpenAPI document. Components come first.
std::vector<located_schema> schemas_below(tree const& value, std::string const& pointer);

/// Whether a reference could reach into the schema by anything but a pointer from outside.
bool has_identifiers(tree const& schema);

} // namespace sluice::detail
