#pragma once
// Finds the dialect that a document or a `$schema` names. Both functions throw `schema_error`.

#include "compiler/documents.hpp"
#include "compiler/keywords.hpp"

namespace sluice::detail {

/// The dialect of an OpenAPI or Swagger document. Nothing for any other document.
std::optional<dialect_rules> dialect_of_api(document_store& documents, document const& source);

/// The dialect that `member` of the object at `pointer` names, or nothing if it names none in particular.
/// `depth` counts the meta-schemas that led here.
std::optional<dialect_rules> dialect_named_by(document_store& documents, document const& source,
                                              std::string const& pointer, tree const& member, int depth = 0);

} // namespace sluice::detail
