#pragma once

#include "events/error_list.hpp"
#include "value/verdict.hpp"

namespace sluice::detail {

/// What becomes of the errors that a subschema finds.
enum class report_mode : std::uint8_t {
    none,         ///< Not even its verdict matters.
    verdict_only, ///< Nobody will read them.
    deferred,     ///< They wait, because an alternative may still excuse them.
    immediate,    ///< They are reported.
};

/// The errors that wait on a verdict.
struct waiting_errors {
    error_list held;
    error_ptr unknown_cause; ///< Why the verdict is unknown. Null if that has been reported.

    [[nodiscard]] bool has_unsent() const {
        return !held.is_empty() || (unknown_cause && !unknown_cause->is_queued);
    }
};

inline constexpr std::uint8_t max_misfit = 4;

/// A verdict so far, and the errors that wait on it.
struct outcome {
    verdict result = verdict::passed;
    /// How far the value is of another sort: `max_misfit` if it has the wrong type, and otherwise the share
    /// of that for the required members that it lacks.
    std::uint8_t misfit = 0;
    /// Its errors are held even once they are reported, because a branch shares the subschema, and branches
    /// are compared by their errors.
    bool keeps_errors = false;
    std::unique_ptr<waiting_errors> pending;

    waiting_errors& add_pending() {
        if (!pending)
            pending = std::make_unique<waiting_errors>();
        return *pending;
    }
    [[nodiscard]] bool has_unsent() const { return pending && pending->has_unsent(); }
    /// Whether one more error would be kept in that mode.
    [[nodiscard]] bool has_use_for_error(report_mode mode) const {
        return mode == report_mode::immediate ||
               (mode == report_mode::deferred && !(pending && pending->held.overflow()));
    }
};

} // namespace sluice::detail
