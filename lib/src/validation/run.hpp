#pragma once
// How a validation starts and ends, on one machine and on many.

#include "evaluate/setup.hpp"
#include "report/advice.hpp"
#include "validation/compiled_schema.hpp"

namespace sluice::detail {

/// Throws `std::invalid_argument` for options that cannot be used.
evaluation_setup setup_for(compiled_schema const& schema, options options, tuning const& tuning = {});

/// Adds the warnings about a whole run to its counts, and sets the verdict.
void conclude(summary& totals, compiled_schema const& schema, options const& options, scope_signs signs);

} // namespace sluice::detail
