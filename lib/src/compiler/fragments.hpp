#pragma once
// What to offer a user who named a part of a document that is not there, or is no schema.

#include <map>

#include "compiler/lookups.hpp"

namespace sluice::detail {

/// The child that a JSON Pointer's token names, or null.
tree const* child_at(tree const& value, pointer_token const& token);

/// The fragments, such as `#/$defs/a`, of the schemas that are defined below `value`, which is at `pointer`.
std::vector<std::string> defined_fragments(tree const& value, std::string const& pointer, bool is_in_api);

/// The defined fragments, and those of any other parts of `value` that look like schemas.
std::vector<std::string> likely_fragments(tree const& value, std::string const& pointer);

/// Lists the first few fragments for a message, and says how many more there are.
std::string fragment_list(std::vector<std::string> const& fragments);

/// A clause for a message, perhaps empty, that suggests the fragments of `root` most like `missing`.
std::string suggest_fragments(tree const& root, std::string const& missing,
                              std::map<std::string, tree const*> const& anchors);

} // namespace sluice::detail
