#pragma once

#include "schema/node.hpp"

namespace sluice::detail {

/// Rewrites common idioms into rules with the same verdicts, which are quicker and give plainer errors.
/// The targets of the node's edges are analysed.
void simplify(node& schema);

} // namespace sluice::detail
