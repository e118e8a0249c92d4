#include "evaluate/lane_evaluator.hpp"

#include <algorithm>

namespace sluice::detail {
namespace {

/// What the lane has found of this much text is still in the cache.
constexpr std::uint64_t longest_run = 64U << 10U;
constexpr unsigned free_misses = 4;
constexpr unsigned most_misses = 10;

kind_set kinds_in(lane_run const& run, excerpt text) {
    kind_set kinds = kind::none;
    for (lane_run::extent const item : run.items)
        kinds |= kinds_starting_with(text.data[item.begin]);
    return kinds;
}

} // namespace

lane_evaluator::lane_evaluator(evaluation_setup const& setup, resources const* allowed)
    : setup_{setup}, resources_{allowed} {
    options const& chosen = setup.chosen;
    job_.limits = {0, chosen.max_number_size, std::min(chosen.max_string_size, chosen.max_record_size / 2)};
    job_.unique_names = chosen.unique_names;
    job_.takes_notable = allowed != nullptr;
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
    job_.plan = &plans_.plan_for(*setup_.shapes, demands_);
}

std::optional<std::size_t> lane_evaluator::add_notable(request const& asked, excerpt text,
                                                       position const& from, result_builder& out) {
    if (!notable_)
        notable_ = std::make_unique<notable_items>(setup_, *resources_);
    std::size_t const taken = notable_->add({run_, job_, text, from, asked.items, asked.records}, out);
    if (taken == run_.notable.size())
        return std::nullopt;
    notable_item const first_left = run_.notable[taken];
    run_.items.resize(first_left.row);
    run_.notable.resize(taken);
    return first_left.start;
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
    std::size_t next = setup_.lane->check_items(job_, text.from(text.begin), 0, size, run_);
    bool const is_full = run_.suspects.size() >= fullest_lane_run;
    std::size_t const findings = out.result().findings.size();
    if (!run_.items.empty() && asked.records != nullptr && setup_.wants_places) {
        position first = from;
        first.advance(text.between(text.begin, text.begin + run_.items.front().begin));
        out.add({finding::form::record_place, first, out.next_record()});
    }
    std::optional<std::size_t> const left =
        run_.notable.empty() ? std::nullopt : add_notable(asked, text, from, out);
    next = left.value_or(next);
    if (run_.items.empty()) { // Where the lane keeps gaining nothing, it is asked less and less often.
        if (resources_ != nullptr)
            out.result().findings.truncate(findings);
        misses_ = std::min(misses_ + 1, most_misses);
        skipped_turns_ = misses_ > free_misses ? 1U << (misses_ - free_misses) : 0;
        return {};
    }
    misses_ = 0;

    // An item that the text's end has cut is tried again once it is whole.
    auto const is_cut = [&] {
        return asked.layout == run_layout::lines && !is_one_of('\n', text.from(text.begin + next));
    };
    progress made{run_.items.size(), from, next == std::string_view::npos ? unbounded : text.begin + next,
                  left || (next < size && !is_full && !is_cut())};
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
    std::size_t const suspects = run_.notable.empty() ? 0 : run_.notable.back().suspects_end;
    out.result().fast_bytes += made.end.offset - from.offset;
    for (suspect const& judged : std::span{run_.suspects}.first(suspects))
        out.result().fast_bytes -= judged.wanted != nullptr ? judged.end - judged.begin : 0;
    if (asked.records != nullptr) {
        out.result().fast_records += made.count - run_.notable.size();
        if (kind_set const overlooked = setup_.overlooked_kinds(asked.depth); overlooked != kind::none)
            out.result().overlooked_kinds |= overlooked & kinds_in(run_, text);
        if (setup_.wants_text)
            add_text(asked, text, out.result().records);
    }
    return made;
}

} // namespace sluice::detail
