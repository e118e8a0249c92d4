#pragma once
// What happens when a value ends: its evaluations get their verdicts, and pass them to its container's.

#include "events/error_reporter.hpp"

namespace sluice::detail {

/// Raises an error for each of the node's value rules that is in `broken`.
void raise_broken(frame const& value, evaluation& state, keyword_set broken, scalar const& content,
                  error_reporter& report);

/// Settles an evaluation's predicates, edges and `unevaluated*` rules. Its edges' targets must be settled.
void resolve(frame& value, evaluation& source, scalar const& content, error_reporter& report);

/// Gives a scalar its evaluations, and their verdicts.
void evaluate_scalar(frame& value, scalar const& content, error_reporter& report);

/// How a link of a value that has ended came out. Without evaluations it has passed at once, or is unread.
outcome const& outcome_of(frame const& value, link const& from);

/// Tells the evaluations of the container how their subschemas came out on the value.
void settle_links(frame const& value, frame& container, error_queue& queue);

} // namespace sluice::detail
