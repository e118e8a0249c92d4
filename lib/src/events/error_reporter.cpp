#include "events/error_reporter.hpp"

#include "events/modes.hpp"

namespace sluice::detail {

bool error_reporter::write_path(value_path& out, std::size_t level) const {
    bool const starts_at_label = path_root_ != 0 && level >= path_root_;
    if (starts_at_label)
        out.clear();
    else
        out = stack_.root.path;
    stack_.append_path(out, starts_at_label ? path_root_ : 1, level);
    return starts_at_label;
}

error_ptr error_reporter::locate(rule_error found, frame const& about, position const& where) {
    error_ptr located = queue.new_error(std::move(found));
    located->site.where = where;
    located->site.label = label_;
    located->site.starts_at_label = write_path(located->path, about.level);
    return located;
}

void error_reporter::raise_on_item(evaluation& by, frame& array, occurrence const& item, rule_error found) {
    by.result = verdict::failed;
    if (!by.has_use_for_error(by.mode))
        return;
    error_ptr const located = locate(std::move(found), array, item.where);
    located->site.array_offset = array.start.offset;
    if (located->head.code == "key") // Only this error is about the item itself.
        located->path.append(item.index);
    if (array.first_item_label)
        located->site.label = *array.first_item_label + item.index;
    bool const is_late = item.index < array.count;
    error_moment& moment = located->site.order.moment;
    moment.late_item = is_late ? item.index + 1 : 0;
    queue.link_repeats(located, *queue.current_repeats());
    // Once keys spill, one `uniqueItems` may find a duplicate at once and another only at the end. So that
    // the two errors repeat one another, their moment and their flag follow from the item alone.
    if (array_state& items = array.items;
        items.checkers_in_use > 1 && located->head.word == keyword::unique_items &&
        (is_late || std::ranges::any_of(items.checkers, &sequence_checker::has_spilled))) {
        items.spill_tick = items.duplicate_pages.empty() ? moment.tick : items.spill_tick;
        moment = {items.spill_tick, item.index + 1};
        located->sent = sent_flag::in(items.duplicate_pages[item.index / sent_flag::page_size], item.index);
    }
    queue.deliver(by, by.mode, located);
}

void error_reporter::adopt(std::span<waiting_errors* const> waiting, std::size_t level,
                           text_origin const& origin) {
    std::uint64_t first = unbounded;
    for (waiting_errors const* list : waiting) {
        if (!list->held.is_empty())
            first = std::min(first, list->held.front()->site.order.moment.tick);
        if (list->unknown_cause)
            first = std::min(first, list->unknown_cause->site.order.moment.tick);
    }
    std::uint64_t const shift = queue.shift_for(first);
    value_path item;
    bool const starts_at_label = write_path(item, level);
    auto const adopted = [&](pending_error const& found) {
        auto copy = std::make_shared<pending_error>(found);
        copy->path = item;
        copy->path.append(found.path.path, found.path.pointer);
        copy->site.where = origin.locate(found.site.where);
        copy->site.label = label_;
        copy->site.starts_at_label = starts_at_label;
        copy->causes.reset();
        queue.reach_moment(copy->site.order.moment.tick += shift);
        return copy;
    };
    for (waiting_errors* list : waiting) {
        error_list const found = std::exchange(list->held, {});
        for (error_list::reader in_order{found}; error_ptr const next = in_order.next();)
            queue.hold(list->held, adopted(*next));
        list->held.share_overflow(found);
        if (list->unknown_cause)
            list->unknown_cause = adopted(*list->unknown_cause);
    }
}

void error_reporter::catch_up() {
    if (stack_.top().are_modes_stale && stack_.depth() != 0)
        update_modes(stack_.top(), queue);
    reach(offset_);
}

/// A certain error waits while an earlier one may yet become certain, as long as the container with the
/// alternative is short. So the errors of a short value come in input order, wherever its tag stands.
bool error_reporter::holds_back() const {
    auto const has_waiting_errors = [](evaluation const& state) {
        return (state.mode == report_mode::deferred && state.has_unsent()) || state.has_excusable_errors();
    };
    for (std::size_t level = stack_.depth(); level != 0 && offset_ < stack_.at(level).ordered_until; --level)
        if (std::ranges::any_of(stack_.at(level).evaluations, has_waiting_errors))
            return true;
    return false;
}

} // namespace sluice::detail
