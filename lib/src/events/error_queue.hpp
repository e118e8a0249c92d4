#pragma once
// The one place that orders errors. Each has a moment, which follows from the input byte at which it was
// found, and then the rank of its node. So their order is the same whichever thread has found them.

#include <map>

#include <boost/unordered/unordered_flat_map.hpp>

#include "events/listener.hpp"

namespace sluice::detail {

/// The errors of one moment, by a hash that repeats share.
using repeat_table = boost::unordered_flat_map<std::uint64_t, error_ptr>;

/// Moves errors between outcomes, and gives the listener those that are certain, in order.
class error_queue {
public:
    error_queue(engine_listener& listener, run_resources const& resources)
        : listener_{listener}, store_{resources} {}

    /// What is found at one byte of the input, in order.
    enum class phase : std::uint8_t { before_item, name_or_value, closing };

    /// The offset of the array of all records is `unbounded`, which wraps round to the first moment.
    void set_moment(std::uint64_t offset, phase of) {
        constexpr unsigned ticks_per_phase = 8; // Leaves numbers free for `next_moment`.
        tick_ = ((offset + 1) * 4 + static_cast<unsigned>(of)) * ticks_per_phase;
    }
    void next_moment() { ++tick_; }
    /// A value may be evaluated again at the same offset, and its new errors must not count as repeats.
    void begin_top_value() { linked_tick_ = unbounded; }
    /// What to add to another engine's moments, from `first` on, so that they follow this one's.
    [[nodiscard]] std::uint64_t shift_for(std::uint64_t first) const {
        return first > tick_ ? 0 : tick_ + 1 - first;
    }
    void reach_moment(std::uint64_t moment) { tick_ = std::max(tick_, moment); }

    /// An error of this moment, with no place yet.
    error_ptr new_error(rule_error found);
    /// This moment's table. Whoever will later make an error about what is read now keeps it until then.
    std::shared_ptr<repeat_table> const& current_repeats();
    /// Gives a new error the flag of its repeats, so that only the first of them to be certain is sent.
    void link_repeats(error_ptr const& found, repeat_table& among);
    /// The same for an error that is joined from those of an earlier moment. Its repeats are joined from
    /// repeats of its first part, so its flag follows from that part's.
    void link_joined(pending_error& found, sent_flag const& of_part);
    void deliver(outcome& to, report_mode mode, error_ptr const& found);
    void deliver(outcome& to, report_mode mode, error_list const& errors);
    void hold(error_list& in, error_ptr const& found) { in.add(found, store_); }
    void mark_unknown(outcome& to, report_mode mode, error_ptr const& cause) {
        to.result = both(to.result, verdict::unknown);
        if (mode == report_mode::immediate && cause)
            ready_.add_ready(cause, store_);
        if (!to.add_pending().unknown_cause)
            to.add_pending().unknown_cause = cause;
    }

    /// Passes on the verdict and the errors of `from`, which must pass for `to` to pass.
    void absorb(outcome& to, report_mode mode, outcome const& from) {
        to.result = both(to.result, from.result);
        if (from.pending)
            absorb_pending(to, mode, from);
    }
    /// Makes the errors ready that have waited in an outcome, whose mode has become immediate.
    void release(outcome& promoted) {
        promoted.pending->held.copy_unqueued_to(ready_, store_);
        if (promoted.result == verdict::unknown)
            mark_unknown(promoted, report_mode::immediate, promoted.pending->unknown_cause);
        if (!promoted.keeps_errors)
            promoted.pending->held.clear();
    }

    [[nodiscard]] bool has_ready() const { return !ready_.is_empty(); }
    [[nodiscard]] std::uint64_t memory() const { return ready_.memory(); }
    /// Counts the errors that are ready or sent, with their repeats.
    [[nodiscard]] std::uint64_t certain_count() const { return sent_ + ready_.size(); }
    /// Throws `limit_error` after the last error that was kept, if others were not.
    void flush() {
        if (has_ready())
            send_ready();
    }

    void reset() {
        ready_.clear();
        begin_top_value();
        tick_ = sent_ = 0;
    }

private:
    void send_ready();
    void send(pending_error const& found) {
        if (found.sent.try_set())
            listener_.on_error(found);
    }
    void absorb_pending(outcome& to, report_mode mode, outcome const& from);

    engine_listener& listener_;
    error_store store_;
    error_list ready_;
    // These two hold what was made at `linked_tick_`.
    std::shared_ptr<repeat_table> linked_;
    std::map<std::pair<sent_flag::page_ptr, std::uint64_t>, sent_flag::page_ptr> joined_pages_;
    std::uint64_t linked_tick_ = unbounded;
    sent_flag::page_ptr last_page_;
    std::size_t flag_count_ = 0;
    error_ptr latest_; ///< Reused for the next error if nobody holds it, which saves 6% on invalid data.
    std::uint64_t tick_ = 0;
    std::uint64_t serial_ = 0;
    std::uint64_t sent_ = 0;
};

} // namespace sluice::detail
