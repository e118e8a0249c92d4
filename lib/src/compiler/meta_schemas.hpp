#pragma once
// The dialects and meta-schemas that resolve offline. URIs may have `http` or `https`,
// an empty fragment and a stray `/`.

#include <optional>
#include <string>
#include <string_view>

#include "compiler/keywords.hpp"

namespace sluice::detail {

std::optional<dialect_rules> known_dialect(std::string_view uri);

/// None for an unknown vocabulary.
vocabulary_set known_vocabulary(std::string_view uri);

/// The constraints of a dialect's or a vocabulary's meta-schema, as JSON.
std::optional<std::string> meta_schema_text(std::string_view uri);

/// Whether the URI names no draft in particular.
bool is_any_dialect(std::string_view uri);

} // namespace sluice::detail
