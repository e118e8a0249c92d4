#include "evaluate/lane_evaluator.hpp"

namespace sluice::detail {

lane_evaluator::lane_evaluator(evaluation_setup const& setup, run_resources const& resources,
                               result_builder& out)
    : setup_{setup}, resources_{resources}, out_{out} {
    if (setup.shapes != nullptr)
        lane_.emplace(*setup.shapes, setup.kernel());
}

scan_options lane_evaluator::prepare_scan(request const& asked) {
    rules_.links.clear();
    rules_.slots.clear();
    // Errors that may have to wait, or that score a branch, need the engine to see the whole value.
    bool are_errors_certain = true;
    for (item_constraints const* part : {asked.items, asked.records}) {
        if (part == nullptr)
            continue;
        for (constraint const& link : part->links) {
            rules_.links.push_back({link.schema, link.why == link_purpose::contained});
            are_errors_certain = are_errors_certain && !part->wants_misfits &&
                                 (link.why == link_purpose::contained || link.mode == report_mode::immediate);
        }
        rules_.slots.insert(rules_.slots.end(), part->slots.begin(), part->slots.end());
    }
    return {.layout = asked.layout,
            .within_line = asked.within_line,
            .limits = lane_limits(setup_.options, asked.depth),
            .unique_names = setup_.options.unique_names,
            .ends_input = asked.ends_input,
            .locates_failures = are_errors_certain,
            .takes_name = asked.takes_name};
}

/// Cuts the scan short before a value whose errors cannot be told from its parts.
void lane_evaluator::explain_values(request const& asked, excerpt text, position at) {
    std::uint64_t const first_line = at.line;
    for (unusual_value& unusual : scan_.unusual) {
        if (scan_.parts_of(unusual).empty())
            continue;
        std::uint64_t const begin = text.begin + scan_.values[unusual.row].begin;
        if (asked.layout == range_layout::lines && unusual.row != 0)
            at = {begin, first_line + unusual.row, text.begin + unusual.start};
        else if (!asked.within_line)
            at.advance(text.between(at.offset, begin), setup_.kernel());
        at.offset = begin;
        if (!explainer_)
            explainer_ = std::make_unique<explainer>(setup_, resources_);
        bool const is_member = asked.layout == range_layout::members;
        explainer::value const invalid{
            scan_, unusual, text, at, is_member, asked.records != nullptr, asked.within_line};
        if (auto const left = out_.attempt([&] { return explainer_->explain(invalid, out_); })) {
            scan_size_ = 0;
            return scan_.stop_before(unusual, *left);
        }
        if (!explainer_->has_found_errors()) // The value is valid, though the lane could not tell.
            unusual.failed_links = 0;
    }
}

void lane_evaluator::add_link_results(request const& asked) {
    batch_result& out = out_.result();
    auto const& item_links = asked.items->links; // The records' links have the bits after these.
    for (unusual_value const& unusual : scan_.unusual) {
        for (std::uint64_t bits = unusual.failed_links | unusual.matched_links; bits != 0; bits &= bits - 1) {
            auto const at = static_cast<std::size_t>(std::countr_zero(bits));
            constraint const& link =
                at < item_links.size() ? item_links[at] : asked.records->links[at - item_links.size()];
            if (link.parent != nullptr)
                (at < item_links.size() ? out.items : out.records.rows)
                    .add_result(unusual.row, {link, opposite(link.usual_verdict())});
        }
    }
    for (failed_part const& part : scan_.parts)
        out.counts.fast_bytes -= part.names ? 0 : part.end - part.begin;
}

void lane_evaluator::find_starts(request const& asked, excerpt text, position at, bool has_newlines) {
    starts_.resize(scan_.values.size());
    position* start = starts_.data();
    for (scan_result::extent const value : scan_.values) {
        if (has_newlines && asked.layout != range_layout::lines) {
            position moved = at; // So that `at` can stay in registers.
            moved.advance(text.between(at.offset, text.begin + value.begin), setup_.kernel());
            at = moved;
        }
        at.offset = text.begin + value.begin;
        *start++ = {at.offset, at.line, at.line_start};
        if (asked.layout == range_layout::lines)
            at = {text.begin + value.end + 1, at.line + 1, text.begin + value.end + 1};
    }
}

void lane_evaluator::add_rows(item_table& table, std::size_t first_slot, std::size_t slot_count,
                              excerpt text) {
    std::size_t const width = rules_.slots.size();
    if (table.takes_only_digests()) {
        return table.add_valid(scan_.values.size(), starts_, [&](std::size_t row, std::size_t slot) {
            captured_key const& captured = scan_.keys[row * width + first_slot + slot];
            return captured.end != 0 ? &captured.hash : nullptr;
        });
    }
    keys_.resize(slot_count);
    key_texts_.resize(slot_count);
    for (std::size_t row = 0; row < scan_.values.size(); ++row) {
        for (std::size_t slot = 0; slot < slot_count; ++slot) {
            captured_key const& captured = scan_.keys[row * width + first_slot + slot];
            keys_[slot] = rules_.slots[first_slot + slot].wants_text
                              ? captured.read(text.data, key_texts_[slot])
                              : captured.digest_only();
        }
        scan_result::extent const value = scan_.values[row];
        table.add({table.wants_starts() ? starts_[row] : position{}, keys_},
                  {text.data + value.begin, value.end - value.begin});
    }
}

void lane_evaluator::add_records(request const& asked, excerpt text) {
    batch_result& out = out_.result();
    add_rows(out.records.rows, asked.items->slots.size(), asked.records->slots.size(), text);
    out.counts.fast_records += scan_.values.size() - scan_.unusual.size();
    if (kinds_to_note(setup_.coverage) != kind::none && setup_.describes_record(asked.depth))
        for (scan_result::extent const value : scan_.values)
            out.counts.signs.record_kinds |= kinds_starting_with(text.data[value.begin]);
    if (!setup_.wants_text)
        return;
    for (scan_result::extent const value : scan_.values) {
        if (asked.style == record_style::line)
            out.records.text_ends.push_back(out.records.text.size() + value.end + 1);
        else
            out.records.add_text({text.data + value.begin, value.end - value.begin}, asked.style);
    }
    if (asked.style == record_style::line) // Whole lines are copied at once.
        out.records.text.append(text.data, scan_.values.back().end).push_back('\n');
}

lane_evaluator::progress lane_evaluator::take(request const& asked, excerpt text, position const& from,
                                              std::uint64_t stop) {
    if (!lane_)
        return {};
    // What is scanned past a value that cannot be explained is wasted, so scans then start small again.
    scan_size_ = std::min(2 * scan_size_ + 1, max_scan_size);
    text = {text.at(from.offset), from.offset, text.end};
    scan_options const options = prepare_scan(asked);
    lane_->scan(rules_, options, text.from(text.begin),
                std::min({stop - from.offset, text.end - from.offset, scan_size_}), scan_);
    std::optional<fallback> const left = out_.attempt([&] {
        if (!scan_.values.empty() && asked.records != nullptr && setup_.wants_places) {
            position first = from;
            first.advance(text.between(text.begin, text.begin + scan_.values.front().begin));
            out_.add({batch_event::type::record_place, first, out_.next_record()});
        }
        explain_values(asked, text, from);
        return scan_.values.empty() ? std::optional{scan_.left} : std::nullopt;
    });
    if (left)
        return {.left = left};

    progress made{scan_.values.size(), from,
                  scan_.next == std::string_view::npos ? unbounded : text.begin + scan_.next};
    std::uint64_t const last_end = text.begin + scan_.values.back().end;
    if (asked.layout != range_layout::lines)
        made.end.advance(text.between(text.begin, last_end), setup_.kernel());
    else if (made.next != last_end)
        made.end = {made.next, from.line + made.count, made.next};
    else // The last line has no newline.
        made.end = {last_end, from.line + made.count - 1,
                    made.count == 1 ? from.line_start : text.begin + scan_.values[made.count - 2].end + 1};
    batch_result& out = out_.result();
    out.counts.fast_bytes += made.end.offset - from.offset;
    add_link_results(asked);
    if ((asked.depth != 0 && out.items.wants_starts()) ||
        (asked.records != nullptr && out.records.rows.wants_starts()))
        find_starts(asked, text, from, made.end.line != from.line);
    if (asked.depth != 0)
        add_rows(out.items, 0, asked.items->slots.size(), text);
    if (asked.records != nullptr)
        add_records(asked, text);
    return made;
}

} // namespace sluice::detail
