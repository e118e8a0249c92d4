#pragma once
// How much of the data a schema looks at, for the warnings that little or nothing is checked.

#include "schema/node.hpp"

namespace sluice::detail {

/// Whether no rule can be reached from the node, so that every value passes.
bool constrains_nothing(node const& root);

/// For a schema that describes objects or arrays, but not both.
struct kind_coverage {
    kind_set described = kind::none;
    /// The kinds that it lets pass without a word on them: the other container, and strings, which may hold
    /// JSON that was encoded twice.
    kind_set overlooked = kind::none;
};

/// Both sets are empty if the schema describes both containers, or neither.
kind_coverage coverage_of(node const& root);

} // namespace sluice::detail
