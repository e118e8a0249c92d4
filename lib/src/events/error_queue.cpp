#include "events/error_queue.hpp"

#include <algorithm>

namespace sluice::detail {
namespace {

constexpr std::size_t most_held = 1000;

} // namespace

fault_ptr error_queue::new_fault() {
    fault_ptr made = spare_ ? std::move(spare_) : std::make_shared<fault>();
    *made = {.data = std::move(made->data), .serial = ++serial_};
    return made;
}

void error_queue::deliver(outcome& to, report_mode mode, fault_ptr const& found) {
    if (mode == report_mode::deferred)
        hold(to.add_pending(), found);
    else if (mode == report_mode::immediate && !std::exchange(found->is_sent, true))
        ready_.push_back(found);
}

void error_queue::hold(pending_faults& pending, fault_ptr const& found) {
    if (pending.is_full || (!pending.held.empty() && found->serial <= pending.held.back()->serial &&
                            std::ranges::find(pending.held, found) != pending.held.end()))
        return;
    pending.held.push_back(found);
    has_pressure_ = has_pressure_ || pending.held.size() == most_held / 2;
    pending.is_full = pending.held.size() > most_held;
    if (pending.is_full && !found->taints_later_labels) {
        pending.held.back() = std::make_shared<fault>(*found);
        pending.held.back()->taints_later_labels = true;
        pending.held.back()->data.message += "; later faults under this alternative are not listed";
    }
}

void error_queue::mark_unknown(outcome& to, report_mode mode, fault_ptr const& cause) {
    to.result = both(to.result, verdict::unknown);
    if (mode == report_mode::immediate && cause)
        deliver(to, mode, cause);
    if (!to.add_pending().unknown_cause)
        to.add_pending().unknown_cause = cause;
}

void error_queue::absorb_pending(outcome& to, report_mode mode, outcome const& from) {
    for (fault_ptr const& found : from.pending->held)
        deliver(to, mode, found);
    if (from.result == verdict::unknown)
        mark_unknown(to, mode, from.pending->unknown_cause);
}

void error_queue::release(outcome& promoted) {
    if (!promoted.pending)
        return;
    absorb_pending(promoted, report_mode::immediate, promoted);
    promoted.pending->held.clear();
    promoted.pending->is_full = false;
}

void error_queue::send_ready() {
    std::ranges::sort(ready_, {}, [](fault_ptr const& found) { return found->serial; });
    for (fault_ptr const& found : ready_) {
        ++sent_;
        listener_.on_fault(*found);
    }
    if (ready_.back().use_count() == 1)
        spare_ = std::move(ready_.back());
    ready_.clear();
}

void error_queue::reset() {
    ready_.clear();
    sent_ = 0;
    has_pressure_ = false;
}

} // namespace sluice::detail
