#pragma once

#include "evaluate/setup.hpp"
#include "report/advice.hpp"

namespace sluice::detail {

/// What a `sluice::schema` holds: a program, and what all runs share of it.
struct compiled_schema {
    explicit compiled_schema(std::shared_ptr<program const> from);

    std::shared_ptr<program const> rules;
    bool has_key_functions = false;
    bool has_warnings = false;
    bool has_unasserted_formats = false;
    kind_coverage coverage;
    std::shared_ptr<shape_cache> shapes;
};

/// Throws `std::invalid_argument` for options that cannot be used.
evaluation_setup setup_for(compiled_schema const& schema, options options, tuning const& tuning = {});

/// Adds the warnings about a whole run to its counts, and sets the verdict. One machine and many end alike.
void conclude(summary& totals, compiled_schema const& schema, options const& options, scope_signs signs);

} // namespace sluice::detail
