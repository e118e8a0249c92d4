#pragma once
// Says where the top-level values of a text start and end, and where to go on after a broken one. It reads
// only what lies between values. Its caller reads the values, and tells it how far each went:
//
//     next() → value        the caller reads {"a":1}, with begin_value() and finish_value()
//     next() → value_end    nothing else follows on its line
//     next() → moved        to the next line
//     next() → value        the caller finds a syntax error, and calls abandon()
//     next() → broken_end   the rest of that line has been skipped

#include "framing/sniff.hpp"

namespace sluice::detail {

struct framing_event {
    enum class type : std::uint8_t {
        needs_input, ///< Or the text has ended.
        moved,       ///< It has passed a line break or a separator, so a range may start here.
        value,       ///< A value starts at `where()`.
        value_end,   ///< The value that was read is well framed, and its text ends at `where()`.
        error,       ///< The caller reports it, and calls `abandon`.
        too_long,    ///< The line is longer than may be held. The caller reports it, and calls `abandon`.
        broken_end,  ///< What was abandoned ends at `where()`.
    };

    type is = type::needs_input;
    position where = {}; ///< Of an error.
    std::string message = {};
};

/// What an input without a value means.
enum class emptiness : std::uint8_t {
    fine, ///< It has no records.
    error,
    part,        ///< It is a part that Spark has written, which may be empty.
    one_of_many, ///< It is an error only if all the other inputs are empty too.
};

class framer {
public:
    framer(sluice::options const& options, kernel const& by) : options_{options}, kernel_{by} {}

    /// `keeps_lines`: the caller needs the whole text of a line, with its indentation.
    void begin(std::string_view name, bool is_in_collection, bool keeps_lines) {
        name_ = name;
        is_in_collection_ = is_in_collection;
        now_ = {.form = framing_of(options_), .keeps_lines = keeps_lines};
    }
    /// Starts at a line of a text, in a range with that context.
    void resume(range_context const& context, std::uint64_t offset, bool keeps_lines);
    /// The text is padded, and reaches back to `keep_from()`. The caller holds it from `held_from` on.
    framing_event next(excerpt const& text, input_state more, std::uint64_t held_from = unbounded);

    // At a value.

    /// Moves past values that the caller has read whole. `end` is that of the last, or of its line.
    void skip_values(position const& end) {
        now_.value_start = std::exchange(now_.at, end);
        now_.last_value_line = end.line;
        now_.has_had_value = true;
    }
    /// The end of the value or of its line, if the text shows it.
    std::optional<std::uint64_t> find_end(excerpt const& text) {
        return is_in_lines() ? read_limit(text, now_.at.offset)
                             : find_value_end(kernel_, text, now_.at.offset);
    }
    /// The value is not whole. Returns whether it is short enough to wait for, and more is coming.
    bool waits_for_rest(excerpt const& text, input_state more) {
        return is_sequence() && now_.partial.begin_waiting(where().offset, text, more);
    }
    /// Whether the value follows a number or a literal without white space between them.
    [[nodiscard]] bool is_joined_to_last(excerpt const& text) const {
        return now_.at.offset == now_.word_end && is_word_byte(*text.at(now_.at.offset));
    }
    void begin_value(excerpt const& text) {
        now_.value_start = now_.at;
        now_.word_end = unbounded;
        now_.may_be_cut_start = !now_.has_had_value || !is_one_of(*text.at(now_.at.offset), "[{");
        now_.has_had_value = true;
        now_.is = state::in_value;
    }

    // In a value.

    /// How far the caller, who has come to `from`, may read. That is the end of the line, or of the text.
    std::uint64_t read_limit(excerpt const& text, std::uint64_t from) {
        if (!is_in_lines())
            return text.end;
        std::uint64_t& end = now_.searched_to = std::max(now_.searched_to, from);
        if (*text.at(end) != '\n')
            end += std::min<std::uint64_t>(text.from(end).find('\n'), text.end - end);
        return end;
    }

    void finish_value(excerpt const& text, position const& end) {
        now_.at = end;
        now_.last_value_line = end.line;
        now_.word_end = is_word_byte(*text.at(end.offset - 1)) ? end.offset : unbounded;
        now_.is = state::after_value;
    }

    /// After an error at `at`: skips to the next value, or gives up if none can be found.
    void abandon(position const& at);
    void give_up() { now_.is = state::given_up; }

    /// Stands still while the caller reads a value.
    [[nodiscard]] position const& where() const { return now_.at; }
    [[nodiscard]] std::uint64_t keep_from() const {
        return now_.is == state::between && (is_in_lines() || !now_.form) ? line_begin() : where().offset;
    }
    [[nodiscard]] bool is_in_value() const { return now_.is == state::in_value; }
    /// Whether a value has begun whose end has not been announced.
    [[nodiscard]] bool has_open_value() const { return is_in_value() || now_.is == state::after_value; }
    [[nodiscard]] bool has_given_up() const { return now_.is == state::given_up; }
    /// Whether a range of top-level values can start here. If so, `describe` fills in its framing.
    [[nodiscard]] bool is_at_range() const {
        return now_.is == state::between && now_.at.offset == now_.at.line_start && now_.has_had_value &&
               is_sequence();
    }
    void describe(range_context& out) const {
        out.layout = is_in_lines() ? range_layout::lines : range_layout::sequence;
        out.has_separators = now_.has_separators;
    }

    [[nodiscard]] std::optional<framing> form() const { return now_.form; }
    [[nodiscard]] bool is_in_lines() const { return now_.form == framing::lines; }
    [[nodiscard]] bool is_sequence() const { return is_in_lines() || now_.form == framing::sequence; }
    [[nodiscard]] bool has_separators() const { return now_.has_separators; }
    /// Whether the text is one line that was only guessed to be NDJSON. It may as well be a short document.
    [[nodiscard]] bool is_lone_line() const { return now_.is_lone_line; }
    /// Where the bytes of the line start, after any byte-order mark.
    [[nodiscard]] std::uint64_t line_begin() const { return std::max(now_.at.line_start, now_.line_begin); }

    // At the end of a text.
    [[nodiscard]] emptiness how_empty() const;
    /// Whether it was only guessed to be lines, and the first is an array.
    [[nodiscard]] bool has_guessed_array_lines() const { return now_.has_array_lines; }
    [[nodiscard]] std::string const& name() const { return name_; }

private:
    enum class state : std::uint8_t {
        between,
        in_value,
        after_value,       ///< Only what follows the value shows whether it is well framed.
        seeking_separator, ///< After an error in what may be the cut start of an RFC 7464 stream.
        skipping,          ///< To the end of a broken line or text.
        given_up,
    };
    /// All that starts again with each text.
    struct progress {
        position at = {};
        std::optional<framing> form = {};
        state is = state::between;
        bool keeps_lines = false;
        position value_start = {};
        std::uint64_t last_value_line = 0;
        std::uint64_t line_begin = 0;       ///< Where a line's bytes start, if not at the start of the line.
        std::uint64_t searched_to = 0;      ///< No newline, or no separator, lies between `at` and here.
        std::uint64_t word_end = unbounded; ///< Of the last value, if it has no closing mark.
        bool has_had_value = false;
        bool may_be_cut_start = true; ///< The open value may be the rest of a text whose start was cut off.
        bool has_separators = false;
        bool has_array_lines = false;
        bool is_lone_line = false;
        partial_value partial = {};
    };

    framing_event find_value(excerpt const& text, input_state more);
    std::optional<framing_event> skip_gap(excerpt const& text, input_state more);
    framing_event refuse_second_value(excerpt const& text, input_state more) const;
    framing_event end_line(excerpt const& text, input_state more, std::uint64_t held_from);
    framing_event end_word(excerpt const& text, input_state more);
    framing_event seek_separator(excerpt const& text, input_state more);
    framing_event skip_broken(excerpt const& text, input_state more);

    sluice::options const& options_;
    kernel const& kernel_;
    std::string name_;
    bool is_in_collection_ = false;
    progress now_;
};

} // namespace sluice::detail
