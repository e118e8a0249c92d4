#include "framing/framer.hpp"

#include "input/file_names.hpp"
#include "runtime/assert.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

using event_type = framing_event::type;

/// An RFC 7464 stream whose start was cut off has its first separator before this offset.
constexpr std::uint64_t max_first_separator = 1U << 20U;
constexpr std::uint64_t max_indentation_size = 64U << 10U;

/// The error for what follows a value and starts none, unless it takes more input to say what that is.
framing_event stray_text(position const& where, std::string_view rest, bool is_last) {
    std::optional<read_failure> found = diagnose_token(rest, is_last, expecting::comma, '\0');
    return found ? framing_event{event_type::error, where, std::move(found->message)} : framing_event{};
}

} // namespace

void framer::resume(range_context const& context, std::uint64_t offset, bool keeps_lines) {
    now_ = {.at = {offset, 1, offset},
            .form = context.layout == range_layout::lines ? framing::lines : framing::sequence,
            .keeps_lines = keeps_lines,
            .has_had_value = true,
            .has_separators = context.has_separators};
}

emptiness framer::how_empty() const {
    if (now_.has_had_value || has_given_up() || options_.input == input_format::ndjson ||
        options_.input == input_format::seq)
        return emptiness::fine;
    return options_.input == input_format::json              ? emptiness::error
           : is_named_as_part(name_)                         ? emptiness::part
           : is_in_collection_ && may_hold_no_records(name_) ? emptiness::one_of_many
                                                             : emptiness::error;
}

framing_event framer::next(excerpt const& text, input_state more, std::uint64_t held_from) {
    SLUICE_ASSERT(!is_in_value());
    switch (now_.is) {
    case state::between: return find_value(text, more);
    case state::after_value: return is_in_lines() ? end_line(text, more, held_from) : end_word(text, more);
    case state::seeking_separator: return seek_separator(text, more);
    case state::skipping: return skip_broken(text, more);
    default: return {};
    }
}

/// Skips white space, separators and byte-order marks. Gives no event if something else follows them.
std::optional<framing_event> framer::skip_gap(excerpt const& text, input_state more) {
    std::uint64_t const max_kept = now_.keeps_lines ? options_.max_record_size : max_indentation_size;
    for (position& at = now_.at;;) {
        std::string_view const rest = text.from(at.offset);
        bool const is_separator = rest.starts_with(record_separator) && now_.form == framing::sequence;
        if (is_separator || (!rest.empty() && is_space(rest.front()))) {
            now_.has_separators = now_.has_separators || is_separator;
            at.advance(rest.substr(0, 1));
            if (at.offset - at.line_start > max_kept)
                now_.line_begin = at.offset;
            if (is_separator || rest.front() == '\n')
                return framing_event{event_type::moved};
        } else if (rest.starts_with(byte_order_mark)) { // Where `cat` has joined files.
            now_.line_begin = at.offset += byte_order_mark.size();
        } else if (rest.empty() || (more != input_state::ended && byte_order_mark.starts_with(rest))) {
            return framing_event{};
        } else {
            return std::nullopt;
        }
    }
}

framing_event framer::find_value(excerpt const& text, input_state more) {
    if (std::optional<framing_event> early = skip_gap(text, more))
        return std::move(*early);
    position const& at = now_.at;
    if (!now_.form) {
        bool const is_hinted = is_named_for_lines(name_);
        now_.form = sniff(text.from(at.offset), more, is_hinted, kernel_);
        now_.is_lone_line = is_in_lines() && !is_hinted && more == input_state::ended &&
                            after_space(text, read_limit(text, at.offset)) == text.end;
        now_.has_array_lines = is_in_lines() && *text.at(at.offset) == '[' && options_.records.empty();
        return {now_.form ? event_type::moved : event_type::needs_input};
    }
    if (now_.has_had_value && !is_sequence()) {
        if (now_.form != framing::undecided || !starts_value(*text.at(at.offset)))
            return refuse_second_value(text, more);
        bool const was_one_line =
            now_.last_value_line == now_.value_start.line && at.line != now_.value_start.line;
        now_.form = was_one_line ? framing::lines : framing::sequence;
        return {event_type::moved};
    }
    bool const lacks_line_end = is_in_lines() && read_limit(text, at.offset) == text.end &&
                                more != input_state::ended && text.end - at.offset < max_whole_value_size;
    return {lacks_line_end || now_.partial.is_waiting(at.offset, text, more) ? event_type::needs_input
                                                                             : event_type::value};
}

framing_event framer::refuse_second_value(excerpt const& text, input_state more) const {
    std::string_view const rest = text.from(now_.at.offset);
    if (!starts_value(rest.front()))
        return stray_text(now_.at, rest, more == input_state::ended);
    return {event_type::error, now_.at,
            options_.at
                ? "a second value follows the document, but --at needs exactly one"
                : "a second value follows the first; for a value on each line pass --input ndjson, and for "
                  "values one after another --input seq"};
}

framing_event framer::end_line(excerpt const& text, input_state more, std::uint64_t held_from) {
    position& at = now_.at;
    std::uint64_t const end = read_limit(text, at.offset);
    std::string_view const rest = without_leading_space(text.between(at.offset, end));
    at.offset = end - rest.size();
    bool const is_last = end != text.end || more == input_state::ended;
    if (held_from != unbounded && at.offset - held_from > options_.max_record_size) {
        at.offset = held_from + options_.max_record_size;
        return {event_type::too_long, at};
    }
    if (rest.empty() && is_last) {
        now_.is = state::between;
        now_.line_begin = at.offset;
        return {event_type::value_end};
    }
    if (!rest.empty() && starts_value(rest.front()))
        return {event_type::error, at,
                "a second value follows on the same line; for such input pass --input seq"};
    return stray_text(at, rest, is_last);
}

/// In a sequence, only the next byte shows that a number or a literal is whole. See RFC 7464, section 2.4.
framing_event framer::end_word(excerpt const& text, input_state more) {
    if (is_sequence() && now_.word_end == now_.at.offset) {
        if (now_.at.offset == text.end && more != input_state::ended)
            return {};
        if (char const next = *text.at(now_.at.offset);
            now_.has_separators ? !is_space(next) : next == record_separator)
            return {event_type::error, now_.value_start,
                    "the value may be cut short: a top-level number or literal needs white space after it"};
    }
    now_.is = state::between;
    return {event_type::value_end};
}

void framer::abandon(position const& at) {
    bool const may_find_separator =
        now_.form == framing::sequence && (!has_open_value() || now_.may_be_cut_start);
    now_.at = at;
    now_.is = is_in_lines() || now_.has_separators ? state::skipping
              : may_find_separator                 ? state::seeking_separator
                                                   : state::given_up;
}

framing_event framer::seek_separator(excerpt const& text, input_state more) {
    std::uint64_t const end = std::clamp(max_first_separator, now_.at.offset, text.end);
    std::uint64_t const from = std::max(std::exchange(now_.searched_to, end), now_.at.offset);
    now_.has_separators = is_one_of(record_separator, text.between(from, end));
    if (now_.has_separators) {
        now_.is = state::skipping;
        return skip_broken(text, more);
    }
    if (end >= max_first_separator || more == input_state::ended)
        give_up();
    return {has_given_up() ? event_type::broken_end : event_type::needs_input};
}

framing_event framer::skip_broken(excerpt const& text, input_state more) {
    std::string_view const rest = text.from(now_.at.offset);
    std::size_t const size = rest.find(is_in_lines() ? '\n' : record_separator);
    now_.at.advance(rest.substr(0, size));
    if (size == std::string_view::npos && more != input_state::ended)
        return {};
    now_.is = state::between;
    now_.line_begin = now_.at.offset;
    return {event_type::broken_end};
}

} // namespace sluice::detail
