#include "stream/framer.hpp"

#include <fmt/format.h>

#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

bool starts_value(char c) {
    return is_digit(c) || is_one_of(c, "{[\"-tfn");
}

} // namespace

framer::framer(options const& chosen, event_engine& engine, splitter& items, results& out)
    : options_{chosen}, engine_{engine}, items_{items}, out_{out},
      reader_{engine, {chosen.max_depth, chosen.max_number_size, chosen.max_string_size}} {}

void framer::begin(std::string file_name) {
    engine_.begin_input(file_name);
    items_.reset();
    file_name_ = std::move(file_name);
    state_ = state::between;
    at_ = {};
    searched_to_ = out_.line_begin = 0;
    word_end_ = unbounded;
    has_had_value_ = has_separators_ = false;
    framing_.reset();
    records_before_arrays_.reset();
    if (options_.input == input_format::ndjson || options_.input == input_format::seq)
        set_framing(options_.input == input_format::ndjson ? framing::lines : framing::sequence);
    else if (options_.input == input_format::json || options_.at)
        set_framing(framing::document);
}

void framer::set_framing(framing chosen) {
    framing_ = chosen;
    engine_.expect_sequence(chosen == framing::lines || chosen == framing::sequence);
    out_.style = chosen == framing::lines       ? record_style::line
                 : chosen == framing::undecided ? record_style::one_line
                                                : record_style::compact;
}

std::uint64_t framer::held_from() const {
    if (out_.style == record_style::lost || state_ == state::given_up)
        return unbounded;
    // A line is kept with its indentation, unless that alone is too long.
    std::uint64_t const line =
        std::max(state_ == state::between ? at_.line_start : value_start_.line_start, out_.line_begin);
    return out_.handlers.want_records() && (is_in_lines() || !framing_) ? line : engine_.held_from();
}

void framer::process(excerpt input, supply more) {
    out_.input = input_ = input;
    more_ = more;
    for (bool goes_on = true; goes_on;) {
        switch (state_) {
        case state::between: goes_on = step_between(); break;
        case state::in_value: goes_on = step_in_value(); break;
        case state::after_value: goes_on = step_after_value(); break;
        case state::skipping: goes_on = step_skipping(); break;
        case state::given_up: return;
        }
    }
    bool const needs_a_value =
        options_.input == input_format::json || options_.input == input_format::automatic;
    if (more == supply::ended && state_ == state::between && !has_had_value_ && needs_a_value)
        engine_.abandon(at_, false, "syntax", "the input is empty");
    if (more == supply::ended && records_before_arrays_ == out_.totals.records - 1)
        out_.totals.warnings.push_back(file_name_ +
                                       ": its one line is an array, which was read as one record; if its "
                                       "items are the records, pass --input json");
}

std::uint64_t framer::line_end() {
    searched_to_ = std::max(searched_to_, where().offset);
    searched_to_ += std::min<std::uint64_t>(input_.from(searched_to_).find('\n'), input_.end - searched_to_);
    return searched_to_;
}

bool framer::skip_gap() {
    for (;;) {
        std::string_view const rest = input_.from(at_.offset);
        if (!rest.empty() &&
            (is_space(rest.front()) || (rest.front() == record_separator && framing_ == framing::sequence))) {
            has_separators_ = has_separators_ || rest.front() == record_separator;
            at_.advance(rest.substr(0, 1));
            if (at_.offset - at_.line_start > options_.max_record_size)
                out_.line_begin = at_.offset;
        } else if (rest.starts_with(byte_order_mark)) { // Where `cat` has joined files.
            out_.line_begin = at_.offset += byte_order_mark.size();
        } else {
            return !rest.empty() && (more_ == supply::ended || !byte_order_mark.starts_with(rest));
        }
    }
}

bool framer::choose_framing() {
    if (!framing_) {
        std::optional<framing> const found = sniff(input_.from(at_.offset), more_, file_name_);
        if (found == framing::lines && *input_.at(at_.offset) == '[')
            records_before_arrays_ = out_.totals.records;
        if (found)
            set_framing(*found);
        return found.has_value();
    }
    if (framing_ == framing::undecided && starts_value(*input_.at(at_.offset)))
        set_framing(reader_.where().line == value_start_.line && at_.line != value_start_.line
                        ? framing::lines
                        : framing::sequence);
    else
        return refuse_second_value();
    return true;
}

bool framer::refuse_second_value() {
    std::string_view const rest = input_.from(at_.offset);
    if (starts_value(rest.front())) {
        abandon(at_, false, "syntax",
                options_.at
                    ? "a second value follows the document, but --at needs exactly one"
                    : "a second value follows the first; for a value on each line pass --input ndjson, "
                      "and for values one after another --input seq");
    } else if (auto found = diagnose_token(rest, more_ == supply::ended, expecting::comma, '\0')) {
        abandon(at_, false, "syntax", std::move(found->message));
    }
    return false;
}

bool framer::step_between() {
    if (!skip_gap())
        return false;
    if (!framing_ || (has_had_value_ && (framing_ == framing::document || framing_ == framing::undecided)))
        return choose_framing();
    if (at_.offset == word_end_ && is_word_byte(*input_.at(at_.offset))) {
        word_end_ = unbounded;
        abandon(at_, true, "syntax", "expected white space between the values");
        return true;
    }
    if (is_in_lines() || framing_ == framing::sequence) {
        auto const result = items_.offer(
            input_, more_, at_, is_in_lines() ? separator::newline : separator::space, is_in_lines(), 0);
        has_had_value_ = has_had_value_ || result == splitter::outcome::took;
        if (result != splitter::outcome::declined)
            return result == splitter::outcome::took;
    }
    begin_value();
    return true;
}

void framer::begin_value() {
    if (is_in_lines() || has_separators_)
        engine_.stage_next_record();
    value_start_ = at_;
    reader_.begin(at_);
    has_had_value_ = true;
    is_paused_ = false;
    state_ = state::in_value;
}

bool framer::offer_items() {
    for (;;) {
        // The reader passes over the gap again if the lane takes nothing, so a long one is left to it.
        constexpr std::uint64_t longest_gap = 4096;
        position item = reader_.where();
        std::string_view const gap = input_.from(item.offset).substr(0, longest_gap);
        std::string_view const spaces = is_in_lines() ? " \t\r" : " \t\r\n";
        std::size_t size = gap.find_first_not_of(spaces);
        bool const needs_comma = reader_.next() == expecting::comma;
        bool const has_comma = size < gap.size() && gap[size] == ',';
        size = needs_comma && has_comma ? gap.find_first_not_of(spaces, size + 1) : size;
        if (size >= gap.size() && gap.size() < longest_gap && more_ == supply::flowing)
            return false;
        if (size >= gap.size() || needs_comma != has_comma || !starts_value(gap[size]) ||
            input_.end - keep_from() > options_.max_record_size) {
            items_.pass(item.offset);
            return true;
        }
        item.advance(gap.substr(0, size));
        auto const result =
            items_.offer(input_, more_, item, separator::comma, is_in_lines(), reader_.depth());
        if (result != splitter::outcome::took)
            return result == splitter::outcome::declined;
        reader_.skip_items(item);
    }
}

bool framer::step_in_value() {
    if (is_paused_ && !offer_items())
        return false;
    is_paused_ = false;
    std::uint64_t const end = is_in_lines() ? line_end() : input_.end;
    // The reader sees no more than may be held,
    // so that the limit strikes at the same byte however input is cut.
    std::uint64_t const from = keep_from();
    bool const is_clipped = end - from > options_.max_record_size;
    std::uint64_t const reach = is_clipped ? from + options_.max_record_size + 1 : end;
    bool const is_last = !is_clipped && (end != input_.end || more_ == supply::ended);
    switch (reader_.read(input_.until(reach), is_last)) {
    case read_status::paused: is_paused_ = true; return true;
    case read_status::finished: end_value(); return true;
    case read_status::failed: report(reader_.failure()); return true;
    case read_status::needs_input: break;
    }
    return reach - keep_from() > options_.max_record_size ? refuse_long_record() : is_clipped;
}

bool framer::refuse_long_record() {
    position const where = this->where();
    out_.style = record_style::lost;
    abandon(where, false, "limit",
            fmt::format("the record is longer than the {} bytes that may be held (--max-record-size)",
                        options_.max_record_size));
    return true;
}

void framer::end_value() {
    at_ = reader_.where();
    word_end_ = is_word_byte(*input_.at(at_.offset - 1)) ? at_.offset : unbounded;
    state_ = is_in_lines() ? state::after_value : state::between;
    if (!is_in_lines())
        engine_.end_top_value(at_.offset);
}

bool framer::step_after_value() {
    std::uint64_t const end = line_end();
    std::string_view const rest = without_leading_space(input_.between(at_.offset, end));
    at_.offset = end - rest.size();
    if (held_from() != unbounded && at_.offset - held_from() > options_.max_record_size) {
        at_.offset = held_from() + options_.max_record_size + 1;
        return refuse_long_record();
    }
    bool const is_last = end != input_.end || more_ == supply::ended;
    if (rest.empty() && is_last) {
        state_ = state::between;
        engine_.end_top_value(end);
    } else if (!rest.empty() && starts_value(rest.front())) {
        abandon(at_, false, "syntax",
                "a second value follows on the same line; for such input pass --input seq");
    } else if (auto found = diagnose_token(rest, is_last, expecting::comma, '\0')) {
        abandon(at_, false, "syntax", std::move(found->message));
    }
    return state_ != state::after_value;
}

void framer::report(read_failure const& failure) {
    std::string message = failure.message;
    if (failure.why == read_failure::cause::cut_short) {
        std::string const item = is_in_lines() ? "" : engine_.whereabouts(failure.starts_value);
        message = fmt::format("the {} is cut short {}{}{}", is_in_lines() ? "line" : "input", message,
                              item.empty() ? "" : ", ", item);
    }
    abandon(failure.where, failure.starts_value,
            failure.why == read_failure::cause::limit ? "limit" : "syntax", std::move(message));
}

void framer::abandon(position const& where, bool in_child, std::string_view code, std::string message) {
    in_child = in_child || (state_ == state::in_value && reader_.depth() == 0);
    at_ = this->where();
    state_ = is_in_lines() || has_separators_ ? state::skipping : state::given_up;
    if (!is_in_lines() && out_.style != record_style::lost)
        out_.style = record_style::broken;
    engine_.abandon(where, in_child, code, std::move(message));
    if (state_ == state::given_up && engine_.has_open_record())
        engine_.end_abandoned_record(at_.offset);
}

void framer::fail(std::string message) {
    at_ = where();
    state_ = state::given_up;
    out_.style = record_style::lost;
    engine_.abandon(at_, false, "input", std::move(message));
    if (engine_.has_open_record())
        engine_.end_abandoned_record(at_.offset);
}

bool framer::step_skipping() {
    std::string_view const rest = input_.from(at_.offset);
    std::size_t const size = rest.find(is_in_lines() ? '\n' : record_separator);
    at_.advance(rest.substr(0, size));
    if (held_from() != unbounded && at_.offset - held_from() > options_.max_record_size)
        out_.style = record_style::lost;
    if (size == std::string_view::npos && more_ != supply::ended)
        return false;
    state_ = state::between;
    engine_.end_abandoned_record(at_.offset);
    set_framing(*framing_);
    return true;
}

} // namespace sluice::detail
