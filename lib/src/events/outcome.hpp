#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <sluice/error.hpp>

#include "value/verdict.hpp"

namespace sluice::detail {

/// What becomes of the faults that a subschema finds.
enum class report_mode : std::uint8_t {
    none,         ///< Not even its verdict matters.
    verdict_only, ///< Nobody will read them.
    deferred,     ///< They wait, because an alternative may still excuse them.
    immediate,    ///< They are errors.
};

/// For a duplicate: which rule found it, and in which array.
struct tally_id {
    void const* rule = nullptr;
    std::uint64_t array_offset = 0;

    friend auto operator<=>(tally_id const&, tally_id const&) = default;
};

struct fault;
using fault_ptr = std::shared_ptr<fault>;

struct fault {
    error data; ///< Without its file and its record.
    std::uint64_t serial = 0;
    std::size_t level = 0;                   ///< Of the value that it is about.
    std::optional<std::uint64_t> label = {}; ///< The listener's number for the value in which it lies.
    bool starts_at_label = false;            ///< Its path starts at that value.
    bool taints_later_labels = false;        ///< It stands for faults that were not kept.
    std::vector<fault_ptr> causes = {};      ///< For a failed group: the faults of the closest branch.
    tally_id tally = {};
    bool is_sent = false;
};

/// Gives `mark` the first and last label of each range of values that the error makes invalid. An unbounded
/// range ends with the value that is open.
template <class Mark>
void for_each_invalid_range(fault const& found, Mark const& mark) {
    if (found.label)
        mark(*found.label, found.taints_later_labels ? UINT64_MAX : *found.label);
    for (fault_ptr const& cause : found.causes)
        for_each_invalid_range(*cause, mark);
}

/// The faults that wait on a verdict.
struct pending_faults {
    std::vector<fault_ptr> held;
    bool is_full = false;
    fault_ptr unknown_cause; ///< Why the verdict is unknown. Null if that is an error already.

    [[nodiscard]] bool has_unsent() const {
        return !held.empty() || (unknown_cause && !unknown_cause->is_sent);
    }
};

/// A verdict so far, and the faults that wait on it.
struct outcome {
    verdict result = verdict::passed;
    std::unique_ptr<pending_faults> pending;

    pending_faults& add_pending() {
        if (!pending)
            pending = std::make_unique<pending_faults>();
        return *pending;
    }
    [[nodiscard]] bool is_full() const { return pending && pending->is_full; }
    [[nodiscard]] bool has_unsent() const { return pending && pending->has_unsent(); }
};

} // namespace sluice::detail
