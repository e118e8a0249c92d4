#pragma once

#include "syntax/tree.hpp"

namespace sluice::detail {

/// The YAML is malformed, is past a limit, or has no equal in JSON.
struct yaml_error : std::runtime_error {
    yaml_error(std::string const& message, position at) : std::runtime_error{message}, where{at} {}
    position where;
};

/// Reads one UTF-8 document by YAML 1.2's core schema, with aliases and merge keys. Throws `yaml_error`.
tree parse_yaml(std::string_view text);

/// Throws `yaml_error` if the mapping has a key twice.
void require_distinct_keys(tree const& mapping);

/// Turns a string into the null, boolean or number that it stands for in the core schema (section 10.3), if
/// any, with JSON's lexeme. libyaml leaves this to its caller. Throws `yaml_error`.
void resolve_plain_scalar(tree& value);

} // namespace sluice::detail
