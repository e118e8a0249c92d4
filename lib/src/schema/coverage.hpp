#pragma once
// How much of the data a schema looks at, for the warnings that little or nothing is checked.

#include "schema/node.hpp"

namespace sluice::detail {

/// Whether no rule can be reached from the node, so that every value passes.
bool constrains_nothing(node const& root);

/// Whether it says something of objects, and nothing of arrays.
bool describes_only_objects(node const& root);

} // namespace sluice::detail
