#pragma once

#include "lane/residual_checks.hpp"

namespace sluice::detail {

/// The rest of the work on a value of a scan that has not passed, or that has counted links to be tried.
struct unusual_values {
    lane_scan& scan;
    value_walker& walker;
    failure_log& log;
    residual_checker& checks;

    /// `found` came of its first walk. Adds it to the result's unusual values if it is one, and returns its
    /// end. Or else it sets why the value is left, and returns null.
    char const* finish(walked found, char const* start, char const* at, walk_scope scope,
                       captured_key* keys) const;
};

} // namespace sluice::detail
