#pragma once

#include "events/reporter.hpp"

namespace sluice::detail {

/// For an `anyOf` or `oneOf` that the value has failed: gives the edge of the branch that it meant, or else
/// raises the group's errors.
std::optional<std::size_t> explain_group(frame& value, evaluation& source, role group, reporter& report);

} // namespace sluice::detail
