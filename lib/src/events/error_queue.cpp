#include "events/error_queue.hpp"

namespace sluice::detail {

error_ptr error_queue::new_error(rule_error found) {
    if (std::exchange(linked_moment_, moment_) != moment_)
        linked_.clear();
    if (latest_.use_count() != 1)
        latest_ = std::make_shared<pending_error>();
    latest_->site = {
        .order = {{moment_}, found.head.schema != nullptr ? found.head.schema->rank : 0, ++serial_}};
    static_cast<rule_error&>(*latest_) = std::move(found);
    latest_->causes.reset();
    latest_->heard.in.reset();
    latest_->is_sent = false;
    return latest_;
}

void error_queue::link_repeats(error_ptr const& found) {
    // The search must not be quadratic in a wide schema. Past this, only repeats that are sent together
    // merge.
    constexpr std::size_t max_compared = 64;
    auto const is_repeated = [&](error_ptr const& earlier) { return found->repeats(*earlier); };
    if (auto const first = std::ranges::find_if(linked_, is_repeated); first != linked_.end()) {
        found->heard = (*first)->heard;
        return;
    }
    if (!last_flag_.in || ++last_flag_.number == heard_flag::page_size)
        last_flag_ = {std::make_shared<heard_flag::page>()};
    found->heard = last_flag_;
    if (linked_.size() < max_compared)
        linked_.push_back(found);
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
