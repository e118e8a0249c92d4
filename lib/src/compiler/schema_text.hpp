#pragma once
// A schema's text is YAML, or JSON that may have comments and trailing commas. Nearly any text is valid YAML,
// and a schema without keywords accepts all data, so text is read as YAML only if it clearly is YAML.

#include "compiler/yaml.hpp"

namespace sluice::detail {

enum class text_format : std::uint8_t { unknown, json, yaml };

/// By the extension of a file's name or a URI, before that of any compression.
text_format format_named_by(std::string_view name);

/// `text` is UTF-8. Throws `malformed_json` or `yaml_error`.
tree parse_schema_text(std::string_view text, text_format written_in);

} // namespace sluice::detail
