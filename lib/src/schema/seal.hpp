#pragma once

#include "schema/node.hpp"

namespace sluice::detail {

/// Works out what each node knows of its edges. Throws `schema_error` for a cycle that consumes no input.
void seal(program& compiled);

/// The schema `true`, sealed.
node const& anything();

} // namespace sluice::detail
