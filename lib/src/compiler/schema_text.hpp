#pragma once
// A schema's text is JSON, perhaps with comments and trailing commas, or YAML. Nearly any text is YAML of
// some kind, and a schema without keywords accepts all data. So only what says that it is YAML is read as
// such.

#include "compiler/yaml_scalars.hpp"

namespace sluice::detail {

enum class text_format : std::uint8_t { unknown, json, yaml };

/// By the extension of a file's name or a URI, before that of any compression.
text_format format_named_by(std::string_view name);

/// `text` is UTF-8. Throws `malformed_json` or `yaml_error`.
tree parse_schema_text(std::string_view text, text_format written_in);

} // namespace sluice::detail
