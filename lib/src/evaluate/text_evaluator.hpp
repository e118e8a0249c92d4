#pragma once
// The one loop that validates a text. The framer says where each top-level value starts. The value then takes
// the quickest path that can decide it:
//
//     the fast lane, many values at a time          lane_evaluator
//     else the event engine, as the value streams   value_evaluator
//         and inside it, range by range, the lane   range_evaluator
//         or else the engine, for one child
//
// Control only goes down that list. A path that cannot go on returns the reason.

#include "evaluate/range_evaluator.hpp"
#include "framing/framer.hpp"

namespace sluice::detail {

class text_evaluator final : public text_reader {
public:
    /// Without a sink, it is only for `read_range`.
    text_evaluator(evaluation_setup const& setup, run_resources const& resources, result_sink sink = {},
                   constraint_source source = {});

    void begin(std::string_view name, bool is_in_collection) override;
    bool advance(excerpt text, input_state more, std::uint64_t stop) override;
    range_context const* context() override;
    std::size_t take(std::span<read_result* const> ranges) override;
    void fail(excerpt text, std::string message) override {
        abandon(text, position{where()}, false, "input", std::move(message));
        framer_.give_up();
        end_broken(text);
    }
    void end() override;

    void warn(std::string_view message) override { out_.add({batch_event::type::warning}, {message}); }
    void end_run(position const& where, limit_error const& cause) override {
        out_.discard_staged();
        out_.add({batch_event::type::fatal_error, where}, {.message = cause.what(), .keyword = cause.option});
        out_.hand_over();
    }
    void hand_over() override { out_.hand_over(); }
    void reset() override {
        value_.reset();
        out_.restart();
    }

    [[nodiscard]] position const& where() const override {
        return framer_.is_in_value() ? value_.where() : framer_.where();
    }
    [[nodiscard]] std::uint64_t keep_from() const override {
        return holds_text_ ? std::min(value_.records.held_from(), where().offset) : framer_.keep_from();
    }
    [[nodiscard]] bool has_given_up() const override { return framer_.has_given_up(); }
    [[nodiscard]] std::uint64_t memory() const override {
        return value_.memory() + children_.memory() + out_.memory();
    }

    /// On a worker: evaluates the whole lines from `from` on that start before `stop`.
    range_end read_range(evaluation_context const& context, excerpt text, std::uint64_t from,
                         std::uint64_t stop, batch_result& result);

private:
    enum class status : std::uint8_t { goes_on, needs_input, at_inner_range, failed };

    status go_on(excerpt const& text, input_state more, std::uint64_t stop);
    status start_value(excerpt const& text, input_state more, std::uint64_t stop);
    void begin_streaming(excerpt const& text, bool is_record, std::uint64_t divided_from);
    status stream(excerpt const& text, input_state more, std::uint64_t stop);
    status report_failure(excerpt const& text);
    status abandon(excerpt const& text, position const& at, bool starts_value, std::string_view code,
                   std::string message);
    void end_broken(excerpt const& text) {
        if (has_given_up()) // Only a piece of the record has been read.
            value_.records.lose_text();
        value_.records.text = text;
        value_.records.end_abandoned(where().offset);
        holds_text_ = false;
    }
    [[nodiscard]] record_style style() const {
        return framer_.is_in_lines()                  ? record_style::line
               : framer_.form() == framing::undecided ? record_style::one_line
                                                      : record_style::compact;
    }

    evaluation_setup const& setup_;
    result_builder out_;
    framer framer_;
    lane_evaluator lane_;
    value_evaluator value_;
    range_evaluator children_;
    evaluation_context context_;
    std::uint64_t first_record_ = 0;
    bool holds_text_ = false; ///< A value has begun to stream, and its record has not ended.
};

} // namespace sluice::detail
