#include "events/error_queue.hpp"

namespace sluice::detail {

fault_ptr error_queue::new_fault(std::uint64_t rank) {
    if (!of_step_.empty() && of_step_.front()->order.step != step_)
        of_step_.clear();
    if (latest_.use_count() != 1)
        latest_ = std::make_shared<fault>();
    latest_->order = {step_, rank, ++serial_};
    latest_->causes.reset();
    latest_->has_sent_repeat.reset();
    latest_->tally = {};
    latest_->is_sent = false;
    return latest_;
}

void error_queue::link_repeats(fault_ptr const& found) {
    constexpr std::size_t most_compared = 64;
    if (!of_step_.empty() && of_step_.front()->order.step != found->order.step)
        of_step_.clear();
    auto const first =
        std::ranges::find_if(of_step_, [&](fault_ptr const& other) { return found->repeats(*other); });
    if (first != of_step_.end()) {
        if (!(*first)->has_sent_repeat)
            (*first)->has_sent_repeat = std::make_shared<bool>((*first)->is_sent && !has_ready());
        found->has_sent_repeat = (*first)->has_sent_repeat;
    } else if (of_step_.size() < most_compared) {
        of_step_.push_back(found);
    }
}

void error_queue::deliver(outcome& to, report_mode mode, fault_ptr const& found) {
    if (mode == report_mode::deferred || to.keeps_faults)
        hold(to.add_pending().held, found);
    if (mode == report_mode::immediate && !std::exchange(found->is_sent, true))
        ready_.add_ready(found, store_);
}

void error_queue::deliver(outcome& to, report_mode mode, fault_list const& faults) {
    if ((mode == report_mode::deferred || to.keeps_faults) && !faults.is_empty())
        to.add_pending().held.add(faults, store_);
    if (mode == report_mode::immediate)
        faults.copy_unsent_to(ready_, store_);
}

void error_queue::mark_unknown(outcome& to, report_mode mode, fault_ptr const& cause) {
    to.result = both(to.result, verdict::unknown);
    if (mode == report_mode::immediate && cause && !std::exchange(cause->is_sent, true))
        ready_.add_ready(cause, store_);
    if (!to.add_pending().unknown_cause)
        to.add_pending().unknown_cause = cause;
}

void error_queue::absorb_pending(outcome& to, report_mode mode, outcome const& from) {
    deliver(to, mode, from.pending->held);
    if (from.result == verdict::unknown)
        mark_unknown(to, mode, from.pending->unknown_cause);
}

void error_queue::release(outcome& promoted) {
    if (!promoted.pending)
        return;
    promoted.pending->held.copy_unsent_to(ready_, store_);
    if (promoted.result == verdict::unknown)
        mark_unknown(promoted, report_mode::immediate, promoted.pending->unknown_cause);
    if (!promoted.keeps_faults)
        promoted.pending->held.clear();
}

void error_queue::send(fault const& found) {
    if (!found.has_sent_repeat || !std::exchange(*found.has_sent_repeat, true))
        listener_.on_fault(found);
}

void error_queue::send_ready() {
    std::shared_ptr<limit_error const> const overflow = ready_.overflow();
    sent_ += ready_.size();
    if (fault const* const only = ready_.only()) {
        send(*only);
    } else {
        fault_list::reader in_order{ready_};
        while (fault_ptr const found = in_order.next())
            send(*found);
    }
    ready_.clear();
    if (overflow)
        throw limit_error{*overflow};
}

void error_queue::reset() {
    ready_.clear();
    of_step_.clear();
    step_ = sent_ = 0;
}

} // namespace sluice::detail
