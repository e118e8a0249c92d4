#include "events/error_queue.hpp"

#include "schema/summaries.hpp"

namespace sluice::detail {

std::shared_ptr<repeat_table> const& error_queue::current_repeats() {
    if (std::exchange(linked_tick_, tick_) != tick_) {
        if (linked_.use_count() != 1)
            linked_ = std::make_shared<repeat_table>();
        linked_->clear();
        joined_pages_.clear();
    }
    return linked_;
}

error_ptr error_queue::new_error(rule_error found) {
    current_repeats(); // A past moment's table must let go of `latest_`.
    if (latest_.use_count() != 1)
        latest_ = std::make_shared<pending_error>();
    latest_->site = {
        .order = {{tick_}, found.head.schema != nullptr ? found.head.schema->rank : 0, ++serial_}};
    static_cast<rule_error&>(*latest_) = std::move(found);
    latest_->causes.reset();
    latest_->sent.bits.reset();
    latest_->is_queued = false;
    return latest_;
}

void error_queue::link_repeats(error_ptr const& found, repeat_table& among) {
    std::uint64_t const key = mixed(mixed(found->head.identity, static_cast<std::uint64_t>(found->head.word)),
                                    found->path.pointer.size());
    if (auto const [first, is_new] = among.try_emplace(key, found);
        !is_new && found->is_same_fault(*first->second)) {
        found->sent = first->second->sent;
        return;
    }
    if (flag_count_ % sent_flag::page_size == 0)
        last_page_.reset();
    found->sent = sent_flag::in(last_page_, flag_count_++);
}

void error_queue::link_joined(pending_error& found, sent_flag const& of_part) {
    found.sent = sent_flag::in(joined_pages_[{of_part.bits, mixed(found.head.identity, found.head.code)}],
                               of_part.index);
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
        errors.copy_unqueued_to(ready_, store_);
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
