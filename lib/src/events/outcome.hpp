#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <sluice/error.hpp>

#include "events/listener.hpp"
#include "value/verdict.hpp"

namespace sluice::detail {

/// What becomes of the faults that a subschema finds.
enum class voice : std::uint8_t {
    none, ///< Not even its verdict matters.
    mute, ///< Only its verdict matters.
    held, ///< They wait, because an alternative may still excuse them.
    live, ///< They are errors.
};

struct fault;
using fault_ptr = std::shared_ptr<fault>;

struct fault {
    error data;
    std::uint64_t serial = 0;
    std::size_t level = 0;                    ///< Of the value that it is about.
    std::optional<std::uint64_t> record = {}; ///< Counted across all inputs.
    bool taints_later_records = false;        ///< It stands for faults that were not kept.
    std::vector<fault_ptr> causes = {};       ///< For a failed group: the faults of the closest branch.
    tally_id tally = {};
    bool is_sent = false;
};

/// A verdict so far, and the faults that wait on it.
struct outcome {
    struct notes {
        std::vector<fault_ptr> held;
        bool is_full = false;
        fault_ptr doubt; ///< Why the verdict is unknown.
    };

    verdict result = verdict::passed;
    std::unique_ptr<notes> noted;

    notes& note() {
        if (!noted)
            noted = std::make_unique<notes>();
        return *noted;
    }
    [[nodiscard]] bool is_full() const { return noted && noted->is_full; }
};

} // namespace sluice::detail
