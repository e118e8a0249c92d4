#include "evaluate/value_evaluator.hpp"

#include <fmt/format.h>

namespace sluice::detail {

value_evaluator::value_evaluator(evaluation_setup const& setup, run_resources const& resources,
                                 result_builder& out)
    : records{setup, resources, out}, setup_{setup}, out_{out}, reader_{records.engine, setup.options},
      cursor_{reader_.place()}, merger_{setup, records, out} {}

/// The reader sees no more than may be held, so that the limit strikes at the same byte however input is cut.
std::uint64_t value_evaluator::read_limit() const {
    excerpt const& text = records.text;
    std::uint64_t const from = keep_from();
    std::uint64_t const max = setup_.options.max_record_size;
    if (text.end - from <= max)
        return unbounded;
    // A number is whole only with the byte after it.
    bool const is_at_word = from == where().offset && !cursor_.is_in_string() && is_word_byte(*text.at(from));
    return from + std::max<std::uint64_t>(max, 1) +
           (is_at_word && !is_word_byte(*text.at(from + max)) ? 1 : 0);
}

value_evaluator::status value_evaluator::read(excerpt text, std::uint64_t end, bool is_last) {
    records.text = text;
    while (range_ == nullptr) {
        std::uint64_t const reached = std::min(end, read_limit());
        std::optional<status> const found = read_some(text.until(reached), is_last && reached == end);
        if (found == status::needs_input && reached != end) {
            if (read_limit() != reached)
                continue;
            fail_long_record(where());
            return status::failed;
        }
        if (found)
            return *found;
    }
    return status::at_range;
}

/// Gives nothing if reading can go on.
std::optional<value_evaluator::status> value_evaluator::read_some(excerpt text, bool is_last) {
    if (is_paused_) {
        std::optional<bool> const is_at_item = cursor_.move_to_item(text);
        if (!is_at_item && !is_last)
            return status::needs_input;
        is_paused_ = false;
        if (is_at_item.value_or(false))
            offer_range();
        return std::nullopt;
    }
    switch (reader_.read(text, is_last)) {
    case read_status::needs_input: return status::needs_input;
    case read_status::finished: return status::finished;
    case read_status::paused: is_paused_ = true; return std::nullopt;
    case read_status::failed: break;
    }
    failure_ = cursor_.failure();
    if (failure_.skippable_size == 0 || !records.context().skips_bad_tokens)
        return status::failed;
    records.engine.report_unread(failure_.where, failure_.starts_value, "syntax", failure_.message);
    if (cursor_.is_in_string() && !records.engine.is_in_child())
        records.engine.note_unread_name();
    cursor_.skip_bad_token();
    if (!failure_.starts_value)
        return std::nullopt;
    records.engine.end_string({kind::none, {}}, where().offset);
    return cursor_.depth() == 0 ? std::optional{status::finished} : std::nullopt;
}

std::size_t value_evaluator::take(std::span<read_result* const> ranges, bool are_relative) {
    SLUICE_ASSERT(range_ != nullptr);
    std::uint64_t const held = records.held_from();
    auto const fits = [&](read_result* range) {
        return (held == unbounded || range->end.offset - held <= setup_.options.max_record_size) &&
               merger_.has_room_for(as_batch_result(*range));
    };
    ranges = {ranges.begin(), std::ranges::find_if_not(ranges, fits)};
    if (ranges.empty())
        return 0;
    merger_.insert_ahead(ranges);
    for (read_result* range : ranges) {
        SLUICE_ASSERT(range->begin == where().offset);
        text_origin const origin = are_relative ? text_origin::at(where()) : text_origin{};
        try {
            merger_.merge(as_batch_result(*range), origin);
        } catch (limit_error const& failure) { // The records after it must not pass for valid.
            records.add({batch_event::type::fatal_error, where()},
                        {.message = failure.what(), .keyword = failure.option});
            throw;
        }
        cursor_.skip_to(origin.locate(range->end), range->ends_at_value);
        out_.hand_over_if_full();
    }
    range_ = nullptr;
    is_paused_ = !ranges.back()->ends_at_value;
    if (!is_paused_)
        offer_range();
    return ranges.size();
}

void value_evaluator::fail_long_record(position const& where) {
    records.lose_text();
    failure_ = {read_failure::cause::limit, where,
                fmt::format("the record is longer than the {} bytes that may be held (--max-record-size)",
                            setup_.options.max_record_size)};
}

void value_evaluator::abandon(position const& where, bool starts_value, std::string_view code,
                              std::string message) {
    event_engine& engine = records.engine;
    engine.report.queue.flush();
    out_.discard_staged();
    if (!records.context().is_sequence)
        engine.report_spilled();
    engine.report_unread(where, starts_value || engine.stack.depth() == 0, code, std::move(message));
    records.drop_values();
    range_ = nullptr;
}

} // namespace sluice::detail
