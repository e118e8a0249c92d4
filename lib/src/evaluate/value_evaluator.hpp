#pragma once
// Streams one value of any size through the reader and the event engine.
//
// Where a range of a container's children starts, it stops and offers their context. The caller has the range
// evaluated, here or on a worker, and gives it the result. Or the caller goes on, and the next child streams.

#include "evaluate/engine_reader.hpp"
#include "evaluate/range_merger.hpp"

namespace sluice::detail {

class value_evaluator {
public:
    value_evaluator(evaluation_setup const& setup, run_resources const& resources, result_builder& out);

    record_tracker records;

    /// Forgets a value that has not ended.
    void reset() {
        records.reset();
        range_ = nullptr;
    }
    void begin(position const& start, value_context const& context) {
        records.begin(context);
        cursor_.begin(start, context.depth);
        // With neither the lane nor other threads, nothing is gained by evaluating a range apart.
        records.engine.pause_from(
            setup_.shapes != nullptr || setup_.options.threads > 1 ? context.divided_from : unbounded);
        is_paused_ = false;
    }

    enum class status : std::uint8_t { needs_input, at_range, finished, failed };
    /// Reads on to `end` at most. `text` reaches back to `keep_from()`, and `is_last` says that the value can
    /// have nothing past `end`.
    status read(excerpt text, std::uint64_t end, bool is_last);
    /// The value that has finished is well framed. As a record, it ends at `end`.
    void end(excerpt text, std::uint64_t end) {
        records.text = text;
        records.engine.end_top_value(end);
    }

    [[nodiscard]] position const& where() const { return cursor_.where(); }
    [[nodiscard]] std::uint64_t keep_from() const { return std::min(records.held_from(), where().offset); }
    /// Roughly the bytes that it holds, with the copies that a string will need once it is whole.
    [[nodiscard]] std::uint64_t memory() const {
        return records.engine.memory() + 3 * cursor_.collected_size();
    }

    /// Null unless it stands at a range.
    [[nodiscard]] evaluation_context const* range() const { return range_; }
    /// Merges the leading ones of consecutive results, unless a record that is held would grow too long, or
    /// their errors would take too much memory. Returns how many. With `are_relative`, each began at line 1.
    std::size_t take(std::span<read_result* const> ranges, bool are_relative);
    /// Goes on streaming, and offers no range before that offset.
    void stream_until(std::uint64_t offset, fallback reason) {
        out_.result().counts.count(reason);
        range_ = nullptr;
        records.engine.pause_from(offset);
    }

    /// Why reading has failed.
    [[nodiscard]] read_failure const& failure() const { return failure_; }
    /// Sets the failure of a record that has grown too long to hold, and lets its text go.
    void fail_long_record(position const& where);
    /// Reports an error in the innermost open value, or with `starts_value` in the next, and drops them all.
    void abandon(position const& where, bool starts_value, std::string_view code, std::string message);

private:
    [[nodiscard]] std::uint64_t read_limit() const;
    void offer_range() {
        records.engine.report.reach(where().offset);
        range_ = merger_.find_context();
    }
    std::optional<status> read_some(excerpt text, bool is_last);

    evaluation_setup const& setup_;
    result_builder& out_;
    engine_reader reader_;
    cursor& cursor_;
    range_merger merger_;
    read_failure failure_;
    evaluation_context const* range_ = nullptr;
    bool is_paused_ = false; ///< The cursor stands after a child, and the next may start a range.
};

} // namespace sluice::detail
