#pragma once

#include <utility>

#include "events/listener.hpp"
#include "events/outcome.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// Moves faults between outcomes, and sends the live ones on in the order in which they were found.
class outbox {
public:
    explicit outbox(engine_listener& listener) : listener_{listener} {}

    /// Whether a fault given to `to` would be kept.
    static bool has_use_for_fault(outcome const& to, voice speaking) {
        return speaking == voice::live || (speaking == voice::held && !to.is_full());
    }

    fault_ptr new_fault();
    void deliver(outcome& to, voice speaking, fault_ptr const& found);
    void doubt(outcome& to, voice speaking, fault_ptr const& cause);

    /// `from` must pass for `to` to pass.
    void absorb(outcome& to, voice speaking, outcome const& from) {
        to.result = both(to.result, from.result);
        if (from.noted)
            absorb_notes(to, speaking, from);
    }

    /// The outcome has become live.
    void release(outcome& promoted);

    /// Whether some outcome has come to hold many faults since the last call.
    bool take_pressure() { return std::exchange(has_pressure_, false); }

    [[nodiscard]] bool has_news() const { return !ready_.empty() || has_pressure_; }
    [[nodiscard]] std::uint64_t sent() const { return sent_; }
    void flush();

    /// Keeps the errors of the line at `offset` back, within bounds, because it may turn out to be malformed.
    void stage(std::uint64_t offset) { staged_from_ = offset; }
    void unstage() { staged_from_ = unbounded; }
    void discard_staged();
    void reset();

private:
    void absorb_notes(outcome& to, voice speaking, outcome const& from);
    void hold(outcome::notes& notes, fault_ptr const& found);
    void mark_records(fault const& found);

    engine_listener& listener_;
    std::vector<fault_ptr> ready_;
    fault_ptr spare_; ///< Its strings keep their room.
    std::uint64_t serial_ = 0;
    std::uint64_t sent_ = 0;
    std::uint64_t staged_from_ = unbounded;
    bool has_pressure_ = false;
};

} // namespace sluice::detail
