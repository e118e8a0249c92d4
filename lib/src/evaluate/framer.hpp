#pragma once

#include "evaluate/item_evaluator.hpp"
#include "evaluate/sniff.hpp"

namespace sluice::detail {

/// Cuts a text into top-level values, and has each evaluated: by the fast lane, or else as it streams.
/// Like the value evaluator, it offers jobs where a run of values starts.
class framer {
public:
    framer(evaluation_setup const& setup, resources const& allowed, result_builder& out);

    /// `is_in_collection`: the text was found in a folder or an archive, and not named by itself.
    void begin(std::string_view name, bool is_in_collection);
    /// Drops the values that are open.
    void reset() { value_.reset(); }
    /// Goes on in `text`, which reaches back to `keep_from()` and has the lane's NUL and padding. It
    /// evaluates values that start before `stop` itself. Returns true at a run, and false if it takes more
    /// input.
    bool advance(excerpt text, input_state more, std::uint64_t stop);
    /// Ends the text with an error, because no more of it can be read.
    void fail(excerpt text, std::string message);
    /// After `advance` has reached the end, or the framer has given up.
    void end();

    [[nodiscard]] position const& where() const { return state_ == state::in_value ? value_.where() : at_; }
    [[nodiscard]] std::uint64_t keep_from() const { return std::min(held_from(), where().offset); }
    /// Nothing more of this text can be checked.
    [[nodiscard]] bool has_given_up() const { return state_ == state::given_up; }
    /// About all that it holds, but for the text.
    [[nodiscard]] std::uint64_t memory() const { return value_.memory() + items_.memory(); }

    /// The job of the run that starts here, or null.
    run_job const* job();
    /// Merges the leading ones of consecutive results of that job, each of which began at line 1.
    /// Returns how many.
    std::size_t take(std::span<batch_result* const> runs);

    /// Does a top-level job: evaluates the whole lines from `from` on that start before `stop`.
    item_evaluator::ending run(run_job const& job, excerpt text, std::uint64_t from, std::uint64_t stop,
                               batch_result& result);

private:
    enum class state : std::uint8_t {
        between,
        in_value,
        after_value,       ///< Only what follows the value shows whether it is well framed.
        seeking_separator, ///< After a fault in what may be the cut start of an RFC 7464 stream.
        skipping,          ///< To the end of a broken line or text.
        given_up,
    };
    enum class step : std::uint8_t { goes_on, needs_input, at_run };

    step step_between(std::uint64_t stop);
    step step_in_value(std::uint64_t stop);
    step step_after_line();
    step step_after_word();
    step step_seeking_separator();
    step step_skipping();

    void start_at(position const& start);
    std::optional<step> skip_gap(std::uint64_t stop);
    step choose_framing();
    step refuse_second_value();
    std::optional<step> offer_to_lane(bool is_whole_record, std::uint64_t stop,
                                      std::optional<std::uint64_t>& value_end);
    void begin_value(bool is_whole_record, std::uint64_t divided_from);
    void end_value(std::uint64_t end);
    void report_failure();
    void report_empty();
    void warn_if_items_are_overlooked();
    void abandon(position const& where, bool in_child, std::string_view code, std::string message);
    void give_up();

    [[nodiscard]] bool is_in_lines() const { return framing_ == framing::lines; }
    [[nodiscard]] bool is_sequence() const { return is_in_lines() || framing_ == framing::sequence; }
    [[nodiscard]] bool is_at_line_start() const { return at_.offset == at_.line_start; }
    /// Whether a top-level value that starts with the byte is a record.
    [[nodiscard]] bool is_record(char first) const;
    [[nodiscard]] record_style style() const;
    [[nodiscard]] std::uint64_t line_begin() const { return std::max(at_.line_start, line_begin_); }
    [[nodiscard]] std::uint64_t held_from() const;
    /// The offset of the line's newline, or else the end of the text.
    std::uint64_t line_end();

    evaluation_setup const& setup_;
    result_builder& out_;
    value_evaluator value_;
    lane_evaluator lane_;
    item_evaluator items_;

    std::string name_;
    bool is_in_collection_ = false;
    excerpt text_;
    input_state more_ = input_state::flowing;
    std::optional<framing> framing_;
    state state_ = state::between;
    position at_;
    position value_start_;
    partial_value partial_;
    std::uint64_t line_begin_ = 0;         ///< Where a line's bytes start, if not at the start of the line.
    std::uint64_t searched_to_ = 0;        ///< No newline lies between the cursor and here.
    std::uint64_t word_end_ = unbounded;   ///< Of the last top-level value, if it has no closing mark.
    std::uint64_t refused_at_ = unbounded; ///< The lane has refused the value there.
    std::uint64_t first_record_ = 0;
    bool has_had_value_ = false;
    bool is_later_container_ =
        false; ///< The open value is one, so it is no rest of a text whose start was cut off.
    std::uint64_t last_value_line_ = 0;
    bool has_separators_ = false;  ///< As in RFC 7464.
    bool has_array_lines_ = false; ///< The lines were guessed to be arrays.
    run_job job_;

    /// In a job: the last line start, to which the result goes back if what follows must be left.
    struct checkpoint {
        position where;
        result_builder::checkpoint result;
    };
    std::optional<checkpoint> checkpoint_;
};

} // namespace sluice::detail
