#pragma once
// How much of the data a schema looks at, for the warnings that little or nothing is checked.

#include "schema/node.hpp"

namespace sluice::detail {

/// Whether no rule can be reached from the node, so that every value passes.
bool constrains_nothing(node const& root);

/// The bracket that opens the kind of container of which the schema says nothing, if it describes the other
/// kind. Otherwise 0. A schema that refuses objects does not count, since its error says enough.
char undescribed_bracket(node const& root);

} // namespace sluice::detail
