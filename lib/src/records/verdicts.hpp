#pragma once
// What a whole run's summary says, on one machine and on many.

#include <sluice/error.hpp>
#include <sluice/options.hpp>

#include "value/kind.hpp"

namespace sluice::detail {

/// Adds it unless it is there already. Past a hundred, one last warning stands for all others.
void add_warning(summary& totals, std::string_view warning);

/// Adds a warning for each of these kinds of record, of which the schema says nothing.
void warn_of_overlooked(summary& totals, kind_set kinds);

/// Puts the warnings in their final order, and sets `valid` from the rest.
void conclude(summary& totals, bool is_strict);

} // namespace sluice::detail
