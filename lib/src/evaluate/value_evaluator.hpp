#pragma once
// Streams one value of any size through the reader and the event engine, and finds the records in it.
//
// Where a run of a container's children starts, it stops and offers a job. The caller has the run evaluated,
// here or on a worker, and gives the result back; or it declines, and the next child streams.

#include "evaluate/engine_reader.hpp"
#include "evaluate/result_builder.hpp"
#include "evaluate/run_job.hpp"

namespace sluice::detail {

/// Where a value stands.
struct value_context {
    item_demands const* demands = nullptr;
    bool within_line = false;
    bool skips_bad_tokens = false;
    std::uint64_t held_from = unbounded; ///< The text from there on is held, whatever is in the value.
    std::uint64_t divided_from = 0;      ///< No job is offered before this offset.

    // At the top level.
    bool is_sequence = false;
    record_style style = record_style::compact; ///< If it is a record.

    // In a run of items, where the value also becomes a row of the result's items.
    std::uint64_t depth = 0;
    selection selected = {};
    std::optional<std::string_view> name = {};
};

class value_evaluator final : engine_listener {
public:
    value_evaluator(evaluation_setup const& setup, resources const& allowed, result_builder& out);
    value_evaluator(value_evaluator const&) = delete;
    value_evaluator& operator=(value_evaluator const&) = delete;
    ~value_evaluator() override;

    /// Forgets a value that has not ended.
    void reset();
    void begin(position const& start, value_context const& context);

    enum class status : std::uint8_t { needs_input, at_run, finished, failed };
    /// Reads on to `end` at most. `text` reaches back to `keep_from()`, and `is_last` says that the value can
    /// have nothing past `end`.
    status read(excerpt text, std::uint64_t end, bool is_last);
    /// The value that has finished is well framed. As a record, it ends at `end`.
    void end(excerpt text, std::uint64_t end);

    [[nodiscard]] position const& where() const { return cursor_.where(); }
    [[nodiscard]] std::uint64_t held_from() const;
    [[nodiscard]] std::uint64_t keep_from() const { return std::min(held_from(), where().offset); }
    /// About all that it holds, with the copies that a string will need once it is whole.
    [[nodiscard]] std::uint64_t memory() const { return engine_.memory() + 3 * cursor_.collected_size(); }

    // While it is at a run.
    [[nodiscard]] bool is_at_run() const { return is_at_run_; }
    [[nodiscard]] run_job const& job() const { return job_; }
    /// Merges the leading ones of consecutive results, unless a record that is held would grow too long, or
    /// their errors would take too much memory. Returns how many. With `are_relative`, each began at line 1.
    std::size_t take(std::span<batch_result* const> runs, bool are_relative);
    /// No job is offered again before that offset.
    void decline(std::uint64_t until);

    // When it has failed, or cannot be read on.
    [[nodiscard]] read_failure const& failure() const { return failure_; }
    /// Such as `inside item features[17]`, or nothing.
    [[nodiscard]] std::string whereabouts() const { return engine_.whereabouts(failure_.starts_value); }
    /// Sets the failure of a record that has grown too long to hold, and lets its text go.
    void fail_long_record(position const& where);
    /// Reports an error in the innermost open value, or with `in_child` in the next, and drops them all.
    void abandon(position const& where, bool in_child, std::string_view code, std::string message);
    [[nodiscard]] std::optional<std::uint64_t> open_record() const;
    void lose_record_text() { is_text_lost_ = true; }
    /// Ends the record, if any, that was open at `abandon`.
    void end_abandoned(excerpt text, std::uint64_t end);

private:
    struct record_state {
        std::uint64_t number;
        std::size_t depth;
        position start;
        bool is_held;
        bool is_skipped = false; ///< Its end was found by brackets and quotes alone.
    };

    // value_evaluator.cpp
    [[nodiscard]] std::uint64_t reach() const;
    std::optional<status> step(excerpt text, bool is_last);
    std::optional<status> skip_bad_token();
    std::optional<status> skip_rest_of_record(excerpt text, bool is_last);
    std::optional<status> end_unread();

    // value_listener.cpp
    void on_fault(fault const& found) override;
    void on_final_length(fault const& surplus, std::uint64_t length) override;
    value_request on_begin(value_start const& value) override;
    void on_end(value_end const& value) override;
    std::string_view text_between(std::uint64_t begin, std::uint64_t end) override {
        return text_.between(begin, end);
    }
    void add(finding const& head, finding_text text = {});
    void hand_over_if_full();
    void add_place(finding::form is, position const& start);
    void begin_record(value_start const& value, value_request& request);
    void end_record(evaluated_item const& row, std::uint64_t end, record_style style);
    void defer_records_if_needed();

    // run_merging.cpp
    bool find_job();
    void merge(batch_result& run, text_origin const& origin);

    evaluation_setup const& setup_;
    result_builder& out_;
    event_engine engine_;
    engine_reader reader_;
    cursor& cursor_;
    value_context context_;
    excerpt text_;
    read_failure failure_;

    std::vector<selection> watched_; ///< The open containers that lead to records.
    std::uint64_t found_paths_ = 0;
    std::optional<record_state> record_;
    bool is_text_lost_ = false;
    bool defers_records_ = false;

    bool is_paused_ = false;
    bool is_at_run_ = false;
    run_job job_;
    std::optional<extent_scan> skipped_;       ///< While it skips the rest of a record.
    std::optional<std::uint64_t> merged_turn_; ///< While it merges: how many records have ended.
    bool is_merging_records_ = false;          ///< They are in the result already, ahead of their findings.
    joined_path below_container_;
    joined_path below_name_;
    error place_;
};

} // namespace sluice::detail
