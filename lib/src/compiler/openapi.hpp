#pragma once
// An API description, in OpenAPI, Swagger or AsyncAPI, is no schema, but holds some.

#include "schema/node.hpp"

namespace sluice::detail {

/// The `openapi` member, if the root is that of such a document.
tree const* openapi_version(tree const& root);

bool is_swagger(tree const& root);

/// `OpenAPI`, `Swagger` or `AsyncAPI`, or nothing if the root is that of no API description.
std::string_view api_language(tree const& root);

inline bool is_api_description(tree const& root) {
    return !api_language(root).empty();
}

/// Whether the value has the shape of a response, a request body, a parameter or a message. These often have
/// files of their own, where nothing else tells them from a schema that accepts everything.
bool is_api_part(tree const& value);

/// Whether an API description has a schema there. The pointer leads to the value through no other schema.
bool is_schema_position(std::string_view pointer, tree const& value);

struct located_schema {
    tree const* schema;
    std::string pointer;
};

/// The outermost schemas below `value`, which is at `pointer` in an API description. Components come first.
std::vector<located_schema> schemas_below(tree const& value, std::string const& pointer);

/// Whether a reference could reach into the schema by anything but a pointer from outside.
bool has_identifiers(tree const& schema);

/// Lowers a schema's `discriminator`, in any dialect, for its `oneOf` or else its `anyOf`. `edges` are the
/// schema's, sorted. A discriminator never changes a verdict, so its malformed parts are ignored.
std::optional<discriminator_rule> lower_discriminator(tree const& schema, std::string_view base_uri,
                                                      std::vector<edge> const& edges);

} // namespace sluice::detail
