#pragma once

#include "compiler/indexer.hpp"

namespace sluice::detail {

/// Finds the dialect that a document or a `$schema` names. Its members throw `schema_error`.
class dialect_finder {
public:
    /// Meta-schemas come from `documents`. `options` is the user's dialect, if any.
    dialect_finder(document_store& documents, std::optional<dialect> options)
        : documents_{documents}, options_{options} {}

    /// Nothing unless the document is one of OpenAPI or Swagger.
    std::optional<dialect_rules> of_api_description(document const& source);
    /// Nothing if the member names no dialect in particular. `depth` counts the meta-schemas that led here.
    std::optional<dialect_rules> named_by(tree const& member, subschema_info const& at, int depth = 0);

private:
    dialect_rules of_openapi(document const& source);

    document_store& documents_;
    std::optional<dialect> options_;
};

} // namespace sluice::detail
