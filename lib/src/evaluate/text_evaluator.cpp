#include "evaluate/text_evaluator.hpp"

#include <fmt/format.h>

namespace sluice::detail {

text_evaluator::text_evaluator(evaluation_setup const& setup, run_resources const& resources,
                               result_sink sink, constraint_source source)
    : setup_{setup}, framer_{setup.options, setup.kernel()}, lane_{setup, resources, out_},
      value_{setup, resources, out_}, children_{setup, resources} {
    if (sink)
        out_.begin_stream(std::move(sink), std::move(source));
}

void text_evaluator::begin(std::string_view name, bool is_in_collection) {
    value_.reset();
    children_.reset();
    framer_.begin(name, is_in_collection, setup_.wants_text);
    holds_text_ = false;
    first_record_ = out_.next_record();
    out_.add({batch_event::type::begin_input}, {name});
    out_.result().input_offset = 0;
}

void text_evaluator::end() {
    using type = batch_event::type;
    emptiness const is = framer_.how_empty();
    type const unless_part = is == emptiness::one_of_many ? type::empty_of_many : type::error;
    if (is != emptiness::fine)
        out_.add({is == emptiness::part ? type::empty_part : unless_part, where()},
                 {"the input is empty", "syntax"});
    if (framer_.has_guessed_array_lines() && out_.next_record() == first_record_ + 1)
        warn(framer_.name() + ": its one line is an array, which was read as one record; if its items are "
                              "the records, pass --input json");
    out_.add({has_given_up() ? type::abandon_input : type::end_input, where(), {}, where().offset});
    out_.result().input_offset = 0;
    out_.hand_over_if_full();
}

bool text_evaluator::advance(excerpt text, input_state more, std::uint64_t stop) {
    status found = status::goes_on;
    while ((found == status::goes_on || found == status::failed) &&
           !(framer_.is_at_range() && where().offset >= stop))
        found = go_on(text, more, stop);
    out_.result().input_offset = where().offset;
    return found != status::needs_input;
}

text_evaluator::status text_evaluator::go_on(excerpt const& text, input_state more, std::uint64_t stop) {
    if (framer_.is_in_value())
        return stream(text, more, stop > where().offset ? stop : unbounded);
    bool const was_open = framer_.has_open_value();
    std::uint64_t const held_from = holds_text_ ? value_.records.held_from() : unbounded;
    framing_event event = framer_.next(text, more, held_from);
    if (!was_open && held_from != unbounded && where().offset - held_from > setup_.options.max_record_size)
        value_.records.lose_text(); // The broken line that is being skipped is too long to pass on.
    switch (event.is) {
    case framing_event::type::needs_input: return status::needs_input;
    case framing_event::type::moved: break;
    case framing_event::type::value: return start_value(text, more, stop > where().offset ? stop : unbounded);
    case framing_event::type::value_end:
        out_.commit_staged();
        value_.end(text, where().offset);
        holds_text_ = false;
        break;
    case framing_event::type::error:
        return abandon(text, event.where, false, "syntax", std::move(event.message));
    case framing_event::type::too_long: value_.fail_long_record(event.where); return report_failure(text);
    case framing_event::type::broken_end: end_broken(text); break;
    }
    return status::goes_on;
}

text_evaluator::status text_evaluator::start_value(excerpt const& text, input_state more,
                                                   std::uint64_t stop) {
    position const at = where();
    bool const is_in_lines = framer_.is_in_lines();
    kind_set const type = kinds_starting_with(*text.at(at.offset));
    bool const is_record = setup_.selector.is_record(setup_.selector.top_level(framer_.is_sequence(), type));
    out_.result().counts.signs.has_array_document |= !framer_.is_sequence() && type == kind::array;
    if (framer_.is_joined_to_last(text)) {
        begin_streaming(text, is_record, 0);
        return abandon(text, at, true, "syntax", "expected white space between the values");
    }
    lane_evaluator::progress made;
    if (is_record && out_.constraints()->hold_for_all) {
        position const from{is_in_lines ? framer_.line_begin() : at.offset, at.line, at.line_start};
        made = lane_.take({.layout = is_in_lines ? range_layout::lines : range_layout::sequence,
                           .within_line = is_in_lines,
                           .items = &setup_.top_level,
                           .records = &out_.constraints()->of_each,
                           .style = style(),
                           .ends_input = more == input_state::ended && !framer_.has_separators()},
                          text, from, framer_.is_sequence() ? stop : from.offset + 1);
    }
    if (made.count != 0) {
        framer_.skip_values(made.end);
        out_.hand_over_if_full();
        return status::goes_on;
    }
    std::optional<std::uint64_t> const end =
        is_record || framer_.is_sequence() ? framer_.find_end(text) : std::nullopt;
    if (!end && framer_.waits_for_rest(text, more))
        return status::needs_input;
    if (made.left)
        out_.result().counts.count(
            end && (*end != text.end || more == input_state::ended) ? *made.left : fallback::long_value);
    begin_streaming(text, is_record,
                    is_record && end.value_or(unbounded) - at.offset < min_divided_value_size ? unbounded
                                                                                              : 0);
    return status::goes_on;
}

void text_evaluator::begin_streaming(excerpt const& text, bool is_record, std::uint64_t divided_from) {
    bool const is_line = is_record && framer_.is_in_lines();
    // A record with its own frame gets only its syntax error if it is malformed, and the next one follows.
    bool const is_staged = (is_line && !framer_.is_lone_line()) || (is_record && framer_.has_separators());
    value_.begin(where(), {.constraints = &setup_.top_level,
                           .within_line = framer_.is_in_lines(),
                           .skips_bad_tokens = !is_staged,
                           .held_from = is_line && setup_.wants_text ? framer_.line_begin() : unbounded,
                           .divided_from = divided_from,
                           .is_sequence = framer_.is_sequence(),
                           .style = style()});
    if (is_staged)
        out_.stage(where().offset);
    framer_.begin_value(text);
    holds_text_ = true;
}

text_evaluator::status text_evaluator::stream(excerpt const& text, input_state more, std::uint64_t stop) {
    if (value_.range() != nullptr && !children_.evaluate_for(value_, text, more, stop))
        return status::needs_input;
    if (value_.range() != nullptr)
        return status::at_inner_range;
    std::uint64_t const end = framer_.read_limit(text, where().offset);
    switch (value_.read(text, end, end != text.end || more == input_state::ended)) {
    case value_evaluator::status::needs_input: return status::needs_input;
    case value_evaluator::status::at_range: return status::at_inner_range;
    case value_evaluator::status::failed: return report_failure(text);
    case value_evaluator::status::finished: break;
    }
    framer_.finish_value(text, value_.where());
    return status::goes_on;
}

text_evaluator::status text_evaluator::report_failure(excerpt const& text) {
    read_failure const& failure = value_.failure();
    std::string message = failure.message;
    if (failure.why == read_failure::cause::cut_short) {
        event_engine const& engine = value_.records.engine;
        std::string item = framer_.is_in_lines()
                               ? ""
                               : engine.stack.whereabouts(failure.starts_value || engine.is_in_child());
        if (std::optional<std::uint64_t> const record = value_.records.open_record();
            record && framer_.form() == framing::sequence)
            item = fmt::format("inside record {}", *record - first_record_);
        message = fmt::format("the {} is cut short {}{}{}", framer_.is_in_lines() ? "line" : "input", message,
                              item.empty() ? "" : ", ", item);
    }
    return abandon(text, failure.where, failure.starts_value,
                   failure.why == read_failure::cause::limit ? "limit" : "syntax", std::move(message));
}

text_evaluator::status text_evaluator::abandon(excerpt const& text, position const& at, bool starts_value,
                                               std::string_view code, std::string message) {
    value_.records.text = text;
    if (framer_.has_open_value())
        value_.abandon(at, starts_value, code, std::move(message));
    else
        out_.add({.where = at, .record = value_.records.open_record()}, {message, code});
    framer_.abandon(position{where()});
    if (has_given_up())
        end_broken(text);
    return status::failed;
}

range_context const* text_evaluator::context() {
    if (!framer_.is_at_range())
        return framer_.is_in_value() ? value_.range() : nullptr;
    framer_.describe(context_);
    context_.records = out_.constraints();
    return context_.records->hold_for_all ? &context_ : nullptr;
}

std::size_t text_evaluator::take(std::span<read_result* const> ranges) {
    if (framer_.is_in_value()) {
        std::size_t const count = value_.take(ranges, true);
        out_.result().input_offset = where().offset;
        return count;
    }
    for (read_result* taken : ranges) {
        batch_result& range = as_batch_result(*taken);
        text_origin const origin = text_origin::at(where());
        std::uint64_t const first_record = out_.add_records(range, origin);
        for (std::size_t at = 0; at < range.events.size(); ++at) {
            batch_event const head = range.events[at].moved(first_record, origin);
            out_.add_at(head.records_before, head, range.events.text_of(at));
        }
        framer_.skip_values(origin.locate(range.end));
        out_.result().input_offset = where().offset;
        out_.hand_over_if_full();
    }
    return ranges.size();
}

range_end text_evaluator::read_range(evaluation_context const& context, excerpt text, std::uint64_t from,
                                     std::uint64_t stop, batch_result& result) {
    value_.reset();
    children_.reset();
    framer_.resume(context, from, setup_.wants_text);
    holds_text_ = false;
    out_.begin_range(result, where(), context.items, context.records);
    // It goes from one line start to the next. Only an error in a line can be dealt with here: after any
    // other, the way on depends on the text before, or the message on the record's number.
    auto const read_to_line_start = [&]() -> std::optional<fallback> {
        std::size_t const first_row = result.records.rows.count;
        do {
            status const found = go_on(text, input_state::flowing, stop);
            if (found == status::needs_input)
                return fallback::long_value;
            if ((found == status::failed && !framer_.is_in_lines()) ||
                framer_.has_separators() != context.has_separators)
                return fallback::malformed;
        } while (!framer_.is_at_range());
        return result.records.rows.has_unsent_from(first_row) ? std::optional{fallback::waiting_errors}
                                                              : std::nullopt;
    };
    for (; where().offset < stop && result.memory() < max_range_result_size; result.end = where())
        if (std::optional<fallback> const reason = out_.attempt(read_to_line_start))
            return reason == fallback::long_value && !holds_text_ ? range_end::cut : range_end::left;
    return range_end::finished;
}

} // namespace sluice::detail
