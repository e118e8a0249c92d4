#pragma once

#include <utility>

#include "events/listener.hpp"
#include "events/outcome.hpp"

namespace sluice::detail {

/// Moves faults between outcomes, and sends the immediate ones on in order.
class error_queue {
public:
    error_queue(engine_listener& listener, resources const& allowed) : listener_{listener}, store_{allowed} {}

    /// Whether a fault given to `to` would be kept.
    static bool has_use_for_fault(outcome const& to, report_mode mode) {
        return mode == report_mode::immediate || (mode == report_mode::deferred && !to.is_full());
    }

    /// What is found at one byte of the input, in order.
    enum class phase : std::uint8_t { before_item, name_or_value, closing };
    /// An unbounded offset comes first.
    static constexpr std::uint64_t step_at(std::uint64_t offset, phase of) {
        constexpr unsigned room = 8; // For the steps that follow it with no place of their own.
        return ((offset + 1) * 4 + static_cast<unsigned>(of)) * room;
    }
    void begin_step(std::uint64_t offset, phase of) { step_ = step_at(offset, of); }
    void next_step() { ++step_; }
    /// A value may be evaluated twice at one offset, and its faults then repeat nothing.
    void begin_top_value() { of_step_.clear(); }
    /// What to add to another engine's steps, from `first` on, so that they follow this one's.
    [[nodiscard]] std::uint64_t shift_for(std::uint64_t first) const {
        return first > step_ ? 0 : step_ + 1 - first;
    }
    void reach_step(std::uint64_t step) { step_ = std::max(step_, step); }

    /// `rank` is that of the schema that has found it.
    fault_ptr new_fault(std::uint64_t rank);
    /// Of faults that repeat one another, only the first to become an error is sent. Call it once for each.
    void link_repeats(fault_ptr const& found);
    void deliver(outcome& to, report_mode mode, fault_ptr const& found);
    void deliver(outcome& to, report_mode mode, fault_list const& faults);
    void hold(fault_list& in, fault_ptr const& found) { in.add(found, store_); }
    void mark_unknown(outcome& to, report_mode mode, fault_ptr const& cause);

    /// `from` must pass for `to` to pass.
    void absorb(outcome& to, report_mode mode, outcome const& from) {
        to.result = both(to.result, from.result);
        if (from.pending)
            absorb_pending(to, mode, from);
    }

    /// The outcome has become immediate.
    void release(outcome& promoted);

    [[nodiscard]] bool has_ready() const { return !ready_.is_empty(); }
    [[nodiscard]] std::uint64_t memory() const { return ready_.memory(); }
    [[nodiscard]] std::uint64_t sent() const { return sent_ + ready_.size(); }
    /// Throws `limit_error` after the last fault that was kept, if others were not.
    void flush() {
        if (has_ready())
            send_ready();
    }

    void reset();

private:
    void send_ready();
    void send(fault const& found);
    void absorb_pending(outcome& to, report_mode mode, outcome const& from);

    engine_listener& listener_;
    fault_store store_;
    fault_list ready_;
    std::vector<fault_ptr> of_step_;
    fault_ptr latest_; ///< Once nobody else has it, its strings keep their memory for the next.
    std::uint64_t step_ = 0;
    std::uint64_t serial_ = 0;
    std::uint64_t sent_ = 0;
};

} // namespace sluice::detail
