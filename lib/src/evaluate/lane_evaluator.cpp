#include "evaluate/lane_evaluator.hpp"

#include <algorithm>

namespace sluice::detail {
namespace {

/// What the lane has found of this much text is still in the cache.
constexpr std::uint64_t longest_run = 64U << 10U;
constexpr std::size_t plans_kept = 16;
constexpr unsigned free_misses = 4;
constexpr unsigned most_misses = 10;

} // namespace

lane_evaluator::lane_evaluator(evaluation_setup const& setup) : setup_{setup} {
    options const& chosen = setup.chosen;
    job_.limits = {0, chosen.max_number_size, std::min(chosen.max_string_size, chosen.max_record_size / 2)};
    job_.unique_names = chosen.unique_names;
}

void lane_evaluator::choose_plan(request const& asked) {
    demands_.must_pass.clear();
    demands_.must_fail.clear();
    demands_.slots.clear();
    for (item_demands const* part : {asked.items, asked.records}) {
        if (part == nullptr)
            continue;
        for (demand const& link : part->links)
            (link.why == link_purpose::contained ? demands_.must_fail : demands_.must_pass)
                .push_back(link.schema);
        demands_.slots.insert(demands_.slots.end(), part->slots.begin(), part->slots.end());
    }
    auto known = std::ranges::find_if(plans_, [&](auto const& plan) { return plan->demands == demands_; });
    if (known == plans_.end()) {
        plans_.resize(std::min(plans_.size(), plans_kept));
        known = plans_.insert(plans_.end(), std::make_unique<lane_plan const>(*setup_.shapes, demands_));
    }
    std::rotate(plans_.begin(), known, known + 1);
    job_.plan = plans_.front().get();
}

void lane_evaluator::add_text(request const& asked, excerpt text, record_table& out) const {
    if (asked.style != record_style::line) {
        for (lane_run::extent const item : run_.items)
            out.add_text({text.data + item.begin, item.end - item.begin}, asked.style);
        return;
    }
    for (lane_run::extent const item : run_.items)
        out.text_ends.push_back(out.text.size() + item.end + 1);
    out.text.append(text.data, run_.items.back().end).push_back('\n');
}

void lane_evaluator::find_starts(request const& asked, excerpt text, position at, bool has_newlines) {
    starts_.resize(run_.items.size());
    position* start = starts_.data();
    for (lane_run::extent const item : run_.items) {
        if (has_newlines && asked.layout != run_layout::lines) {
            position moved = at; // So that `at` can stay in registers.
            setup_.lane->advance(moved, text.between(at.offset, text.begin + item.begin));
            at = moved;
        }
        at.offset = text.begin + item.begin;
        *start++ = {at.offset, at.line, at.line_start};
        if (asked.layout == run_layout::lines)
            at = {text.begin + item.end + 1, at.line + 1, text.begin + item.end + 1};
    }
}

void lane_evaluator::add_rows(item_table& table, std::size_t first_slot, std::size_t slot_count,
                              excerpt text) {
    std::size_t const width = demands_.slots.size();
    if (table.takes_only_digests()) {
        return table.add_valid(run_.items.size(), starts_, [&](std::size_t row, std::size_t slot) {
            captured_key const& captured = run_.keys[row * width + first_slot + slot];
            return captured.end != 0 ? &captured.hash : nullptr;
        });
    }
    keys_.resize(slot_count);
    key_texts_.resize(slot_count);
    for (std::size_t row = 0; row < run_.items.size(); ++row) {
        for (std::size_t slot = 0; slot < slot_count; ++slot) {
            captured_key const& captured = run_.keys[row * width + first_slot + slot];
            keys_[slot] = demands_.slots[first_slot + slot].wants_text
                              ? captured.read(text.data, key_texts_[slot])
                              : captured.digest_only();
        }
        lane_run::extent const item = run_.items[row];
        table.add({table.wants_starts() ? starts_[row] : position{}, keys_},
                  {text.data + item.begin, item.end - item.begin});
    }
}

void lane_evaluator::add_items(request const& asked, excerpt text, position const& from, bool has_newlines,
                               result_builder& out) {
    item_table* const items = asked.depth != 0 ? &out.result().items : nullptr;
    item_table* const records = asked.records != nullptr ? &out.result().records.rows : nullptr;
    if ((items != nullptr && items->wants_starts()) || (records != nullptr && records->wants_starts()))
        find_starts(asked, text, from, has_newlines);
    if (records != nullptr && setup_.wants_places)
        out.add({finding::form::record_place, starts_.front(), out.next_record()});
    if (items != nullptr)
        add_rows(*items, 0, asked.items->slots.size(), text);
    if (records != nullptr)
        add_rows(*records, asked.items->slots.size(), asked.records->slots.size(), text);
}

lane_evaluator::progress lane_evaluator::run(request const& asked, excerpt text, position const& from,
                                             std::uint64_t stop, result_builder& out) {
    if (setup_.shapes == nullptr || skipped_turns_ != 0) {
        skipped_turns_ -= skipped_turns_ != 0 ? 1 : 0;
        return {};
    }
    choose_plan(asked);
    job_.layout = asked.layout;
    job_.within_line = asked.within_line;
    job_.limits.depth = setup_.chosen.max_depth - asked.depth;
    job_.ends_input = asked.ends_input;
    job_.takes_name = asked.takes_name;
    text = {text.at(from.offset), from.offset, text.end};
    std::uint64_t const size = std::min({stop - from.offset, text.end - from.offset, longest_run});
    run_.clear();
    std::size_t const next = setup_.lane->check_items(job_, text.from(text.begin), 0, size, run_);
    if (run_.items.empty()) { // Where the lane keeps gaining nothing, it is asked less and less often.
        misses_ = std::min(misses_ + 1, most_misses);
        skipped_turns_ = misses_ > free_misses ? 1U << (misses_ - free_misses) : 0;
        return {};
    }
    misses_ = 0;

    progress made{run_.items.size(), from, next == std::string_view::npos ? unbounded : text.begin + next,
                  next < size};
    std::uint64_t const last_end = text.begin + run_.items.back().end;
    if (asked.layout == run_layout::lines) {
        bool const ends_line = made.next != last_end;
        std::uint64_t const last_line_start =
            made.count == 1 ? from.line_start : text.begin + run_.items[made.count - 2].end + 1;
        made.end = {made.next, from.line + made.count - (ends_line ? 0 : 1),
                    ends_line ? made.next : last_line_start};
    } else {
        setup_.lane->advance(made.end, text.between(text.begin, last_end));
    }
    add_items(asked, text, from, made.end.line != from.line, out);
    out.result().fast_bytes += made.end.offset - from.offset;
    if (asked.records != nullptr) {
        out.result().fast_records += made.count;
        if (setup_.wants_text)
            add_text(asked, text, out.result().records);
    }
    return made;
}

} // namespace sluice::detail
