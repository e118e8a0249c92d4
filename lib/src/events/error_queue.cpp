#include "events/error_queue.hpp"

namespace sluice::detail {

error_ptr error_queue::new_error(rule_error found) {
    keep_only_moment(of_moment_, moment_);
    if (latest_.use_count() != 1)
        latest_ = std::make_shared<pending_error>();
    latest_->site = {
        .order = {moment_, found.head.schema != nullptr ? found.head.schema->rank : 0, ++serial_}};
    static_cast<rule_error&>(*latest_) = std::move(found);
    latest_->causes.reset();
    latest_->has_sent_repeat.reset();
    latest_->is_sent = false;
    return latest_;
}

void error_queue::link_repeats(error_ptr const& found) {
    constexpr std::size_t max_compared = 64;
    keep_only_moment(of_moment_, found->site.order.moment);
    auto const first =
        std::ranges::find_if(of_moment_, [&](error_ptr const& other) { return found->repeats(*other); });
    if (first != of_moment_.end()) {
        if (!(*first)->has_sent_repeat)
            (*first)->has_sent_repeat = std::make_shared<bool>((*first)->is_sent && !has_ready());
        found->has_sent_repeat = (*first)->has_sent_repeat;
    } else if (of_moment_.size() < max_compared) {
        of_moment_.push_back(found);
    }
}

void error_queue::deliver(outcome& to, report_mode mode, error_ptr const& found) {
    if (mode == report_mode::deferred || to.keeps_errors)
        hold(to.add_pending().held, found);
    if (mode == report_mode::immediate)
        ready_.add_ready(found, store_);
}

void error_queue::deliver(outcome& to, report_mode mode, error_list const& errors) {
    if ((mode == report_mode::deferred || to.keeps_errors) && !errors.is_empty())
        to.add_pending().held.add(errors, store_);
    if (mode == report_mode::immediate)
        errors.copy_unsent_to(ready_, store_);
}

void error_queue::absorb_pending(outcome& to, report_mode mode, outcome const& from) {
    deliver(to, mode, from.pending->held);
    if (from.result == verdict::unknown)
        mark_unknown(to, mode, from.pending->unknown_cause);
}

void error_queue::send_ready() {
    std::shared_ptr<limit_error const> const overflow = ready_.overflow();
    sent_ += ready_.size();
    if (pending_error const* const only = ready_.only()) {
        send(*only);
    } else {
        for (error_list::reader in_order{ready_}; error_ptr const found = in_order.next();)
            send(*found);
    }
    ready_.clear();
    if (overflow)
        throw limit_error{*overflow};
}

} // namespace sluice::detail
