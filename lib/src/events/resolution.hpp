#pragma once

#include "events/reporter.hpp"

namespace sluice::detail {

/// When a value ends: settles an evaluation's edges and `unevaluated*` rules. Those before it are settled.
void resolve(frame& value, evaluation& source, reporter& report);

/// Tells the parents of a value that has ended how their subschemas came out.
void settle_links(frame& value, error_queue& faults);

/// The same for a value that could not be read, which is an error already.
void leave_unknown(link const& from, error_queue& faults);

} // namespace sluice::detail
