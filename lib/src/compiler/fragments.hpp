#pragma once
// What to offer a user who named a part of a document that is not there, or is no schema.

#include "syntax/tree.hpp"
#include "value/pointer.hpp"

namespace sluice::detail {

/// The child that a JSON Pointer's token names, or null.
tree const* step_into(tree const& value, pointer_token const& token);

/// The fragments, such as `#/$defs/a`, of the schemas that are defined below `value`, which is at `pointer`.
std::vector<std::string> defined_fragments(tree const& value, std::string const& pointer, bool is_in_api);

/// Those, and any other parts of `value` that look like schemas.
std::vector<std::string> likely_fragments(tree const& value, std::string const& pointer);

/// The first few, and how many more there are.
std::string fragment_list(std::vector<std::string> const& fragments);

/// A clause that names the fragments of `root` that are most like `missing`, or else any. It may be empty.
std::string suggest_fragments(tree const& root, std::string const& missing,
                              std::vector<std::string> const& anchors);

} // namespace sluice::detail
