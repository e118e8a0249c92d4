#pragma once
// How much of the data a schema looks at, for the warnings that little or nothing is checked.

#include "schema/node.hpp"

namespace sluice::detail {

/// Whether no rule can be reached from the node, so that every value passes.
bool constrains_nothing(node const& root);

struct kind_coverage {
    kind_set possible = kind::any;   ///< Values of other types fail.
    kind_set described = kind::none; ///< Objects or arrays. None if the schema describes both, or neither.
    /// If one is described, the types that pass without a word on them: the other container, and strings,
    /// which may hold JSON that was encoded twice.
    kind_set overlooked = kind::none;
};

kind_coverage coverage_of(node const& root);

} // namespace sluice::detail
