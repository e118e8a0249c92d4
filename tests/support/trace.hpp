#pragma once
// Runs a validator in a chosen way, and writes down all that must not depend on the way.

#include <sluice/sluice.hpp>

#include "runtime/tuning.hpp"

namespace testing {

struct way {
    sluice::detail::kernel const* lane = nullptr; ///< Null for the event engine alone.
    std::vector<std::size_t> pieces =
        {};               ///< The sizes of the writes; the last repeats. Empty is all at once.
    bool flushes = false; ///< After each write.
    unsigned threads = 1;
    std::size_t batch_size = 0; ///< 0 for the usual one.
    bool routes = true;
    bool routes_lines = false;  ///< Many records at a time.
    bool reads_file = false;    ///< In place of writes.
    std::size_t max_errors = 0; ///< If not 0, the last of them stops the run.
    /// See `tuning`. It changes the order of errors, so ways that are compared must agree on it.
    std::uint64_t max_ordered_size = sluice::detail::tuning{}.max_ordered_size;
};

struct trace {
    std::vector<sluice::error> errors;
    std::vector<std::string> valid;
    std::vector<std::string> invalid;
    sluice::summary totals;

    /// All of it but the lane's share.
    [[nodiscard]] std::string text(bool with_records = true) const;
};

/// Like `run`, for inputs that `feed` gives the validator.
trace run_fed(sluice::schema const& rules, sluice::options options, way const& how,
              std::function<void(sluice::validator&)> const& feed);

trace run(sluice::schema const& rules, std::string_view input, sluice::options options, way const& how = {});

} // namespace testing
