#include "events/reporter.hpp"

namespace sluice::detail {

bool reporter::write_path(error& out, std::size_t level) const {
    auto const step = [&](auto const& to) {
        append_path_step(out.path, to);
        if (out.pointer.size() <= max_pointer_size)
            append_pointer_step(out.pointer, to);
    };
    out.path.clear();
    out.pointer.clear();
    bool const starts_at_label = path_root_ != 0 && level >= path_root_;
    for (std::size_t from = starts_at_label ? path_root_ : 1; from < level; ++from) {
        if (frames_[from].kind == kind::array)
            step(frames_[from].count);
        else
            step(frames_[from].name.substr(0, max_pointer_size));
    }
    return starts_at_label;
}

fault_ptr reporter::locate(frame const& about, position const& where, std::uint64_t rank) {
    fault_ptr found = faults.new_fault(rank);
    found->level = about.level;
    found->label = label_;
    error& out = found->data;
    out.line = where.line;
    out.column = where.column();
    out.offset = where.offset;
    out.schema_location.clear();
    found->starts_at_label = write_path(out, about.level);
    return found;
}

fault_ptr reporter::word(node const& schema, frame const& about, position const& where,
                         violation const& found) {
    fault_ptr located = locate(about, where, schema.rank);
    describe(located->data, found, schema);
    return located;
}

void reporter::raise_on_item(evaluation& by, frame const& array, occurrence const& item,
                             violation const& found) {
    by.result = verdict::failed;
    if (!error_queue::has_use_for_fault(by, by.mode))
        return;
    tally_id const tally{found.duplicate_under, array.start.offset};
    bool const lacks_key = found.word == keyword::unique_by && tally.rule == nullptr;
    fault_ptr const located = word(*by.schema, array, item.where, found);
    located->tally = tally;
    if (error& out = located->data; lacks_key) {
        out.code = "key";
        append_path_step(out.path, item.index);
        append_pointer_step(out.pointer, item.index);
    }
    if (array.is_watched && array.first_item_label)
        located->label = *array.first_item_label + item.index;
    faults.link_repeats(located);
    faults.deliver(by, by.mode, located);
}

void reporter::raise_unknown(evaluation& by, keyword holder, frame const& about, position const& where,
                             std::string_view text) {
    violation found = runaway(text);
    found.word = holder;
    fault_ptr const located = word(*by.schema, about, where, found);
    located->data.code = "limit";
    faults.mark_unknown(by, by.mode, located);
}

void reporter::adopt(std::span<pending_faults* const> waiting, std::size_t level, text_origin const& origin) {
    std::uint64_t first = unbounded;
    for (pending_faults const* list : waiting) {
        if (!list->held.is_empty())
            first = std::min(first, list->held.front()->order.step);
        if (list->unknown_cause)
            first = std::min(first, list->unknown_cause->order.step);
    }
    std::uint64_t const shift = faults.shift_for(first);
    error item;
    bool const starts_at_label = write_path(item, level);
    auto const adopted = [&](fault const& found) {
        auto copy = std::make_shared<fault>(found);
        error& data = copy->data;
        position const where = origin.locate({data.offset, data.line, data.offset + 1 - data.column});
        data.line = where.line;
        data.column = where.column();
        prepend_path(data.path, item.path);
        data.pointer.insert(0, item.pointer);
        copy->level = level + static_cast<std::size_t>(std::ranges::count(found.data.pointer, '/'));
        copy->label = label_;
        copy->starts_at_label = starts_at_label;
        copy->causes.reset();
        copy->has_sent_repeat.reset();
        faults.reach_step(copy->order.step += shift);
        return copy;
    };
    std::vector<fault_ptr> moved;
    // Each has a copy of the item's pointer, so under a long one fewer are kept.
    std::size_t const most_linked =
        std::min<std::size_t>(1024, 4 * max_pointer_size / (item.pointer.size() + 1));
    for (pending_faults* list : waiting) {
        fault_list const found = std::exchange(list->held, {});
        for (fault_list::reader in_order{found}; fault_ptr const next = in_order.next();) {
            fault_ptr const one = adopted(*next);
            if (next->has_sent_repeat && *next->has_sent_repeat)
                one->is_sent = true;
            if (waiting.size() > 1 && moved.size() < most_linked)
                moved.push_back(one);
            faults.hold(list->held, one);
        }
        list->held.share_overflow(found);
        if (list->unknown_cause)
            list->unknown_cause = adopted(*list->unknown_cause);
    }
    std::ranges::sort(moved, {}, &fault::order);
    std::ranges::for_each(moved, std::bind_front(&error_queue::link_repeats, &faults));
}

void reporter::raise_plain(frame const& about, position const& where, std::string_view code,
                           std::string message) {
    fault_ptr const located = locate(about, where, 0);
    error& out = located->data;
    out.code = code;
    out.message = std::move(message);
    out.keyword = out.expected = out.got = "";
    out.indices.clear();
    outcome nobody;
    faults.deliver(nobody, report_mode::immediate, located);
}

} // namespace sluice::detail
