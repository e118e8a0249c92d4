#pragma once

#include "compiler/yaml_scalars.hpp"

namespace sluice::detail {

/// Reads one UTF-8 document by YAML 1.2's core schema, with aliases and merge keys. Throws `yaml_error`.
tree parse_yaml(std::string_view text);

/// Throws `yaml_error` if the mapping has a key twice.
void require_distinct_keys(tree const& mapping);

} // namespace sluice::detail
