#pragma once

#include <sluice/schema.hpp>

#include "schema/node.hpp"

namespace sluice::detail {

/// Subschemas apply to one value in a cycle, or too many inside one another.
struct reference_chain_error : schema_error {
    reference_chain_error(node const& at, std::string why);

    node const* schema; ///< Valid as long as its program.
    std::string cause;
};

/// Works out what each node knows of its edges. Throws `reference_chain_error`.
void analyse(program& compiled);

/// The same for one more node, which has no rules on unevaluated members, and whose edges are `allOf`.
void analyse(node& added);

/// The schema `true`, analysed.
node const& anything();

} // namespace sluice::detail
