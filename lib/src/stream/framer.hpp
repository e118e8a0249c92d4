#pragma once

#include "stream/results.hpp"
#include "stream/sniff.hpp"
#include "syntax/reader.hpp"

namespace sluice::detail {

/// Cuts one input into top-level values, and sends each through the splitter or the reader.
class framer {
public:
    framer(options const& chosen, event_engine& engine, splitter& items, results& out);

    void begin(std::string file_name);

    /// Goes as far as it can. `input` reaches back to `keep_from()`, and has the lane's NUL and padding.
    void process(excerpt input, supply more);

    /// Ends the input with an error, because no more of it can be read.
    void fail(std::string message);

    [[nodiscard]] std::uint64_t keep_from() const { return std::min(held_from(), where().offset); }
    [[nodiscard]] position const& where() const { return state_ == state::in_value ? reader_.where() : at_; }
    /// Nothing more of this input can be checked.
    [[nodiscard]] bool has_given_up() const { return state_ == state::given_up; }

private:
    enum class state : std::uint8_t {
        between,
        in_value,
        after_value, ///< On a line whose value has ended.
        skipping,    ///< To the end of a broken line or text.
        given_up,
    };

    // Each step returns whether another can follow without more input.
    bool step_between();
    bool step_in_value();
    bool step_after_value();
    bool step_skipping();

    bool skip_gap();
    bool choose_framing();
    bool refuse_second_value();
    void begin_value();
    bool offer_items();
    void end_value();
    void report(read_failure const& failure);
    void abandon(position const& where, bool in_child, std::string_view code, std::string message);
    bool refuse_long_record();
    void set_framing(framing chosen);

    [[nodiscard]] std::uint64_t held_from() const;
    [[nodiscard]] bool is_in_lines() const { return framing_ == framing::lines; }
    /// The offset of the line's newline, or else the end of the input.
    std::uint64_t line_end();

    options const& options_;
    event_engine& engine_;
    splitter& items_;
    results& out_;
    reader<event_engine> reader_;
    std::string file_name_;
    excerpt input_;
    supply more_ = supply::flowing;
    std::optional<framing> framing_;
    state state_ = state::between;
    position at_;
    position value_start_;
    std::uint64_t searched_to_ = 0;      ///< No newline lies between the cursor and here.
    std::uint64_t word_end_ = unbounded; ///< Of the last top-level value, if it has no closing mark.
    std::optional<std::uint64_t> records_before_arrays_; ///< Set if the lines were guessed to be arrays.
    bool has_had_value_ = false;
    bool has_separators_ = false; ///< As in RFC 7464.
    bool is_paused_ = false;
};

} // namespace sluice::detail
