#pragma once

#include <memory>

#include "events/fault_list.hpp"
#include "value/verdict.hpp"

namespace sluice::detail {

/// What becomes of the faults that a subschema finds.
enum class report_mode : std::uint8_t {
    none,         ///< Not even its verdict matters.
    verdict_only, ///< Nobody will read them.
    deferred,     ///< They wait, because an alternative may still excuse them.
    immediate,    ///< They are errors.
};

/// The faults that wait on a verdict.
struct pending_faults {
    fault_list held;
    fault_ptr unknown_cause; ///< Why the verdict is unknown. Null if that is an error already.

    [[nodiscard]] bool has_unsent() const {
        return !held.is_empty() || (unknown_cause && !unknown_cause->is_sent);
    }
};

/// A verdict so far, and the faults that wait on it.
struct outcome {
    verdict result = verdict::passed;
    /// Its faults are held even if they are errors, because a branch shares the subschema and is compared by
    /// them.
    bool keeps_faults = false;
    std::unique_ptr<pending_faults> pending;

    pending_faults& add_pending() {
        if (!pending)
            pending = std::make_unique<pending_faults>();
        return *pending;
    }
    [[nodiscard]] bool is_full() const { return pending && pending->held.overflow(); }
    [[nodiscard]] bool has_unsent() const { return pending && pending->has_unsent(); }
};

} // namespace sluice::detail
