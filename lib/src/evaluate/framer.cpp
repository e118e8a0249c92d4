#include "evaluate/framer.hpp"

#include <fmt/format.h>

#include "input/file_names.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

/// An RFC 7464 stream whose start was cut off has its first separator before this offset.
constexpr std::uint64_t latest_first_separator = 1U << 20U;

} // namespace

framer::framer(evaluation_setup const& setup, resources const& allowed, result_builder& out)
    : setup_{setup}, out_{out}, value_{setup, allowed, out}, lane_{setup, &allowed}, items_{setup, allowed} {}

void framer::start_at(position const& start) {
    value_.reset();
    items_.reset();
    partial_.reset();
    state_ = state::between;
    at_ = start;
    searched_to_ = line_begin_ = 0;
    word_end_ = refused_at_ = unbounded;
    has_had_value_ = has_separators_ = has_array_lines_ = false;
    framing_.reset();
    checkpoint_.reset();
}

void framer::begin(std::string_view name, bool is_in_collection) {
    start_at({});
    name_ = name;
    is_in_collection_ = is_in_collection;
    first_record_ = out_.next_record();
    out_.add({finding::form::begin_input}, {name});
    out_.result().input_offset = 0;
    framing_ = framing_of(setup_.chosen);
}

void framer::report_empty() {
    input_format const format = setup_.chosen.input;
    if (format == input_format::ndjson || format == input_format::seq)
        return;
    bool const is_part = is_named_as_part(name_);
    bool const is_one_of_many = is_in_collection_ && may_hold_no_records(name_);
    finding::form const is = format == input_format::json ? finding::form::error
                             : is_part                    ? finding::form::empty_part
                             : is_one_of_many             ? finding::form::empty_of_many
                                                          : finding::form::error;
    out_.add({is, at_}, {"the input is empty", "syntax"});
}

/// Rules for objects say nothing of an array, so under them its items are never looked at.
void framer::warn_if_items_are_overlooked() {
    if (setup_.chosen.scope == schema_scope::top_level && setup_.coverage.described == kind::object)
        out_.add({finding::form::warning},
                 {"the schema describes objects, and the input is an array; to check "
                  "each item against the schema, pass --each"});
}

void framer::end() {
    bool const is_whole = !has_given_up();
    if (is_whole && !has_had_value_)
        report_empty();
    if (has_array_lines_ && out_.next_record() == first_record_ + 1)
        out_.add({finding::form::warning},
                 {name_ + ": its one line is an array, which was read as one record; "
                          "if its items are the records, pass --input json"});
    out_.add({.is = is_whole ? finding::form::end_input : finding::form::abandon_input,
              .where = at_,
              .number = at_.offset});
    out_.result().input_offset = 0;
}

bool framer::is_record(char first) const {
    return setup_.selector.is_record(setup_.selector.top_level(is_sequence(), kinds_starting_with(first)));
}

record_style framer::style() const {
    return is_in_lines()                    ? record_style::line
           : framing_ == framing::undecided ? record_style::one_line
                                            : record_style::compact;
}

std::uint64_t framer::held_from() const {
    if (state_ == state::between) // A line is kept with its indentation, unless that alone is too long.
        return is_in_lines() || !framing_ ? line_begin() : unbounded;
    return state_ == state::given_up ? unbounded : value_.held_from();
}

bool framer::advance(excerpt text, input_state more, std::uint64_t stop) {
    text_ = text;
    more_ = more;
    step next = step::goes_on;
    while (next == step::goes_on) {
        switch (state_) {
        case state::between: next = step_between(stop); break;
        case state::in_value: next = step_in_value(stop); break;
        case state::after_value: next = is_in_lines() ? step_after_line() : step_after_word(); break;
        case state::seeking_separator: next = step_seeking_separator(); break;
        case state::skipping: next = step_skipping(); break;
        case state::given_up: next = step::needs_input; break;
        }
    }
    out_.result().input_offset = where().offset;
    return next == step::at_run;
}

std::uint64_t framer::line_end() {
    searched_to_ = std::max(searched_to_, where().offset);
    if (*text_.at(searched_to_) != '\n')
        searched_to_ +=
            std::min<std::uint64_t>(text_.from(searched_to_).find('\n'), text_.end - searched_to_);
    return searched_to_;
}

std::optional<framer::step> framer::skip_gap(std::uint64_t stop) {
    constexpr std::uint64_t longest_indentation = 64U << 10U;
    // Only a line that is passed on needs its indentation.
    std::uint64_t const most_kept = setup_.wants_text ? setup_.chosen.max_record_size : longest_indentation;
    for (;;) {
        if (is_at_line_start() && checkpoint_) {
            if (out_.result().records.rows.has_unsent_from(checkpoint_->result.records))
                throw declined{};
            checkpoint_ = {at_, out_.save()};
            stop = out_.result().memory() < result_builder::fullest_run ? stop : 0;
        }
        if (is_at_line_start() && at_.offset >= stop && has_had_value_ && is_sequence())
            return step::at_run;
        std::string_view const rest = text_.from(at_.offset);
        bool const is_separator = rest.starts_with(record_separator) && framing_ == framing::sequence;
        if (is_separator && !has_separators_ && checkpoint_)
            throw declined{};
        if (is_separator || (!rest.empty() && is_space(rest.front()))) {
            has_separators_ = has_separators_ || is_separator;
            at_.advance(rest.substr(0, 1));
            if (at_.offset - at_.line_start > most_kept)
                line_begin_ = at_.offset;
        } else if (rest.starts_with(byte_order_mark)) { // Where `cat` has joined files.
            line_begin_ = at_.offset += byte_order_mark.size();
        } else if (rest.empty() || (more_ != input_state::ended && byte_order_mark.starts_with(rest))) {
            return step::needs_input;
        } else {
            return std::nullopt;
        }
    }
}

framer::step framer::choose_framing() {
    if (!framing_) {
        framing_ = sniff(text_.from(at_.offset), more_, is_named_for_lines(name_), *setup_.lane);
        has_array_lines_ = is_in_lines() && *text_.at(at_.offset) == '[' && setup_.chosen.records.empty();
        return framing_ ? step::goes_on : step::needs_input;
    }
    if (framing_ != framing::undecided || !starts_value(*text_.at(at_.offset)))
        return refuse_second_value();
    framing_ = last_value_line_ == value_start_.line && at_.line != value_start_.line ? framing::lines
                                                                                      : framing::sequence;
    return step::goes_on;
}

framer::step framer::refuse_second_value() {
    std::string_view const rest = text_.from(at_.offset);
    if (starts_value(rest.front())) {
        abandon(at_, false, "syntax",
                setup_.chosen.at ? "a second value follows the document, but --at needs exactly one"
                                 : "a second value follows the first; for a value on each line pass --input "
                                   "ndjson, and for values one after another --input seq");
    } else if (auto found = diagnose_token(rest, more_ == input_state::ended, expecting::comma, '\0')) {
        abandon(at_, false, "syntax", std::move(found->message));
    }
    return step::needs_input;
}

/// Gives nothing if the value must stream, and then `value_end` if that is known.
std::optional<framer::step> framer::offer_to_lane(bool is_whole_record, std::uint64_t stop,
                                                  std::optional<std::uint64_t>& value_end) {
    if (partial_.is_waiting(at_.offset, text_, more_))
        return step::needs_input;
    if (is_in_lines() && line_end() == text_.end && more_ != input_state::ended)
        return text_.end - at_.offset < longest_whole_value ? std::optional{step::needs_input} : std::nullopt;

    if (setup_.shapes != nullptr && is_whole_record && refused_at_ != line_begin() &&
        out_.demands()->hold_for_all) {
        position const from{is_in_lines() ? line_begin() : at_.offset, at_.line, at_.line_start};
        lane_evaluator::progress const made =
            lane_.run({.layout = is_in_lines() ? run_layout::lines : run_layout::sequence,
                       .within_line = is_in_lines(),
                       .items = &setup_.top_level,
                       .records = &out_.demands()->of_each,
                       .style = style(),
                       .ends_input = more_ == input_state::ended && !has_separators_},
                      text_, from,
                      !is_sequence()       ? from.offset + 1
                      : stop > from.offset ? stop
                                           : unbounded,
                      out_);
        if (made.count != 0) {
            value_start_ = at_;
            at_ = made.end;
            last_value_line_ = at_.line;
            has_had_value_ = true;
            refused_at_ = made.has_refused && is_in_lines() ? made.next : unbounded;
            out_.hand_over_if_full();
            return step::goes_on;
        }
    }
    if (is_in_lines())
        value_end = line_end();
    else if (is_sequence() || is_whole_record)
        value_end = find_value_end(*setup_.lane, text_, at_.offset);
    if (!value_end && is_sequence() && partial_.begin_waiting(at_.offset, text_, more_))
        return step::needs_input;
    return std::nullopt;
}

framer::step framer::step_between(std::uint64_t stop) {
    if (std::optional<step> const early = skip_gap(stop))
        return *early;
    if (!framing_ || (has_had_value_ && !is_sequence()))
        return choose_framing();
    if (!is_sequence() && *text_.at(at_.offset) == '[')
        warn_if_items_are_overlooked();
    bool const is_whole_record = is_record(*text_.at(at_.offset));
    if (at_.offset == word_end_ && is_word_byte(*text_.at(at_.offset))) {
        word_end_ = unbounded;
        begin_value(is_whole_record, 0);
        abandon(at_, true, "syntax", "expected white space between the values");
        return step::goes_on;
    }
    std::optional<std::uint64_t> value_end;
    if (std::optional<step> const done = offer_to_lane(is_whole_record, stop, value_end))
        return *done;
    if (!value_end && checkpoint_)
        throw declined{};
    bool const is_short = value_end && *value_end - at_.offset < shortest_divided_value;
    begin_value(is_whole_record, is_short && is_whole_record ? unbounded : 0);
    return step::goes_on;
}

void framer::begin_value(bool is_whole_record, std::uint64_t divided_from) {
    bool const is_staged = is_whole_record && (is_in_lines() || has_separators_);
    value_.begin(at_,
                 {.demands = &setup_.top_level,
                  .within_line = is_in_lines(),
                  .skips_bad_tokens = !is_staged,
                  .held_from = is_staged && is_in_lines() && setup_.wants_text ? line_begin() : unbounded,
                  .divided_from = divided_from,
                  .is_sequence = is_sequence(),
                  .style = style()});
    if (is_staged)
        out_.stage(at_.offset);
    value_start_ = at_;
    is_later_container_ = has_had_value_ && is_one_of(*text_.at(at_.offset), "[{");
    has_had_value_ = true;
    state_ = state::in_value;
}

framer::step framer::step_in_value(std::uint64_t stop) {
    if (value_.is_at_run()) {
        if (!items_.run_for(value_, text_, more_, stop > where().offset ? stop : unbounded))
            return step::needs_input;
        if (value_.is_at_run())
            return step::at_run;
    }
    std::uint64_t const end = is_in_lines() ? line_end() : text_.end;
    switch (value_.read(text_, end, end != text_.end || more_ == input_state::ended)) {
    case value_evaluator::status::needs_input: return step::needs_input;
    case value_evaluator::status::at_run: return step::at_run;
    case value_evaluator::status::failed: report_failure(); return step::goes_on;
    case value_evaluator::status::finished: break;
    }
    at_ = value_.where();
    last_value_line_ = at_.line;
    word_end_ = is_word_byte(*text_.at(at_.offset - 1)) ? at_.offset : unbounded;
    state_ = state::after_value;
    if (!is_in_lines() && !(is_sequence() && word_end_ == at_.offset))
        end_value(at_.offset);
    return step::goes_on;
}

void framer::end_value(std::uint64_t end) {
    out_.commit_staged();
    value_.end(text_, end);
    state_ = state::between;
}

framer::step framer::step_after_line() {
    std::uint64_t const end = line_end();
    std::string_view const rest = without_leading_space(text_.between(at_.offset, end));
    at_.offset = end - rest.size();
    bool const is_last = end != text_.end || more_ == input_state::ended;
    if (std::uint64_t const held = held_from();
        held != unbounded && at_.offset - held > setup_.chosen.max_record_size) {
        at_.offset = held + setup_.chosen.max_record_size;
        value_.fail_long_record(at_);
        report_failure();
    } else if (rest.empty() && is_last) {
        end_value(end);
        line_begin_ = at_.offset;
    } else if (!rest.empty() && starts_value(rest.front())) {
        abandon(at_, false, "syntax",
                "a second value follows on the same line; for such input pass --input seq");
    } else if (auto found = diagnose_token(rest, is_last, expecting::comma, '\0')) {
        abandon(at_, false, "syntax", std::move(found->message));
    }
    return state_ == state::after_value ? step::needs_input : step::goes_on;
}

/// RFC 7464, section 2.4.
framer::step framer::step_after_word() {
    if (at_.offset == text_.end && more_ != input_state::ended)
        return step::needs_input;
    if (char const next = *text_.at(at_.offset); has_separators_ ? is_space(next) : next != record_separator)
        end_value(at_.offset);
    else
        abandon(value_start_, false, "syntax",
                "the value may be cut short: a top-level number or literal needs white space after it");
    return step::goes_on;
}

void framer::report_failure() {
    read_failure const& failure = value_.failure();
    std::string message = failure.message;
    if (failure.why == read_failure::cause::cut_short) {
        std::string item = is_in_lines() ? "" : value_.whereabouts();
        if (std::optional<std::uint64_t> const record = value_.open_record();
            record && framing_ == framing::sequence)
            item = fmt::format("inside record {}", *record - first_record_);
        if (checkpoint_ && !is_in_lines()) // A job does not know the record's number.
            throw declined{};
        message = fmt::format("the {} is cut short {}{}{}", is_in_lines() ? "line" : "input", message,
                              item.empty() ? "" : ", ", item);
    }
    abandon(failure.where, failure.starts_value,
            failure.why == read_failure::cause::limit ? "limit" : "syntax", std::move(message));
}

void framer::abandon(position const& where, bool in_child, std::string_view code, std::string message) {
    bool const is_in_value = state_ == state::in_value || state_ == state::after_value;
    position const fault = where;
    at_ = this->where();
    if (is_in_value)
        value_.abandon(fault, in_child, code, std::move(message));
    else
        out_.add({.where = fault, .record = value_.open_record()}, {message, code});
    if (is_in_lines() || has_separators_)
        state_ = state::skipping;
    else if (framing_ == framing::sequence && !checkpoint_ && !(is_in_value && is_later_container_))
        state_ = state::seeking_separator;
    else
        give_up();
}

void framer::give_up() {
    state_ = state::given_up;
    value_.lose_record_text(); // Only a piece of it has been read.
    value_.end_abandoned(text_, at_.offset);
}

void framer::fail(excerpt text, std::string message) {
    text_ = text;
    abandon(where(), false, "input", std::move(message));
    give_up();
}

framer::step framer::step_seeking_separator() {
    std::uint64_t const end = std::clamp(latest_first_separator, at_.offset, text_.end);
    searched_to_ = std::max(searched_to_, at_.offset);
    has_separators_ = is_one_of(record_separator, text_.between(std::exchange(searched_to_, end), end));
    if (has_separators_)
        state_ = state::skipping;
    else if (end >= latest_first_separator || more_ == input_state::ended)
        give_up();
    return state_ == state::seeking_separator ? step::needs_input : step::goes_on;
}

framer::step framer::step_skipping() {
    std::string_view const rest = text_.from(at_.offset);
    std::size_t const size = rest.find(is_in_lines() ? '\n' : record_separator);
    at_.advance(rest.substr(0, size));
    if (held_from() != unbounded && at_.offset - held_from() > setup_.chosen.max_record_size)
        value_.lose_record_text();
    if (size == std::string_view::npos && more_ != input_state::ended)
        return step::needs_input;
    value_.end_abandoned(text_, at_.offset);
    state_ = state::between;
    line_begin_ = at_.offset;
    return step::goes_on;
}

} // namespace sluice::detail
