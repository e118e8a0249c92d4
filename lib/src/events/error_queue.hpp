#pragma once

#include <utility>

#include "events/listener.hpp"
#include "events/outcome.hpp"

namespace sluice::detail {

/// Moves faults between outcomes, and sends the immediate ones on in the order in which they were found.
class error_queue {
public:
    explicit error_queue(engine_listener& listener) : listener_{listener} {}

    /// Whether a fault given to `to` would be kept.
    static bool has_use_for_fault(outcome const& to, report_mode mode) {
        return mode == report_mode::immediate || (mode == report_mode::deferred && !to.is_full());
    }

    fault_ptr new_fault();
    /// Places another queue's fault after all that this one has made.
    void adopt(fault& found) { found.serial = ++serial_; }
    void deliver(outcome& to, report_mode mode, fault_ptr const& found);
    void mark_unknown(outcome& to, report_mode mode, fault_ptr const& cause);

    /// `from` must pass for `to` to pass.
    void absorb(outcome& to, report_mode mode, outcome const& from) {
        to.result = both(to.result, from.result);
        if (from.pending)
            absorb_pending(to, mode, from);
    }

    /// The outcome has become immediate.
    void release(outcome& promoted);

    /// Whether some outcome has come to hold many faults since the last call.
    bool take_pressure() { return std::exchange(has_pressure_, false); }

    [[nodiscard]] bool has_news() const { return !ready_.empty() || has_pressure_; }
    [[nodiscard]] std::uint64_t sent() const { return sent_ + ready_.size(); }
    void flush() {
        if (!ready_.empty())
            send_ready();
    }

    void reset();

private:
    void send_ready();
    void absorb_pending(outcome& to, report_mode mode, outcome const& from);
    void hold(pending_faults& pending, fault_ptr const& found);

    engine_listener& listener_;
    std::vector<fault_ptr> ready_;
    fault_ptr spare_; ///< Its strings keep their memory.
    std::uint64_t serial_ = 0;
    std::uint64_t sent_ = 0;
    bool has_pressure_ = false;
};

} // namespace sluice::detail
