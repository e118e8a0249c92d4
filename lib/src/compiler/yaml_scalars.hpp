#pragma once
// YAML 1.2's core schema (section 10.3). libyaml leaves the types of scalars to its caller.

#include "syntax/tree.hpp"

namespace sluice::detail {

/// The YAML is malformed, is past a limit, or has no equal in JSON.
struct yaml_error : std::runtime_error {
    yaml_error(std::string const& message, position at) : std::runtime_error{message}, where{at} {}
    position where;
};

/// Makes a null, a boolean or a number of a plain scalar that spells one, with JSON's spelling.
/// `value` comes as a string. Throws `yaml_error`.
void resolve_plain_scalar(tree& value);

} // namespace sluice::detail
