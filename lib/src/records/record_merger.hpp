#pragma once
// Results come here in input order, on the user's thread, and all that the user hears comes from here.
//
// A result has a row for each record, and events that say how many records had ended before them. The merger
// interleaves the two. With 1,000 rows and one error in record 412, it passes on rows 0 to 411 at once, sends
// the error, and then passes on the rest. So a valid record costs it nothing.

#include "evaluate/batch_result.hpp"
#include "records/error_output.hpp"
#include "records/input_counts.hpp"
#include "records/record_router.hpp"
#include "records/record_rules.hpp"

namespace sluice::detail {

/// What came before a shard, which is merged apart from the rest of its run.
struct shard_start {
    std::uint64_t records = 0;
    std::span<begun_input const> inputs = {};
    bool is_inside_input = false; ///< Its first text is the rest of the last of those.
    std::optional<position> array_start = {};
    bool has_other_content = false; ///< Another shard has an input that is not empty.
};

/// What the other shards have seen, which the final checks on the array of all records need.
struct run_ending {
    bool is_complete = true;
    std::uint64_t matched_slots = 0; ///< See `item_table`.
};

/// Results that wait until they have enough keys between them for all threads to share the look-ups.
class result_backlog {
public:
    [[nodiscard]] bool is_empty() const { return count_ == 0; }
    [[nodiscard]] bool is_full() const { return keys_ >= 16384 || count_ == 64 || memory_ >= 4U << 20U; }

    /// Swaps the result for a spent one, whose memory can be used again.
    void add(batch_result& result) {
        keys_ += result.records.rows.key_count();
        memory_ += result.memory();
        results_.resize(std::max(results_.size(), count_ + 1));
        std::swap(results_[count_++], result);
    }
    /// They live until the next is added.
    std::span<batch_result> take_all() {
        keys_ = memory_ = 0;
        return std::span{results_}.first(std::exchange(count_, 0));
    }

private:
    std::vector<batch_result> results_;
    std::size_t count_ = 0;
    std::size_t keys_ = 0;
    std::size_t memory_ = 0;
};

/// When the run must end, its members call `on_stop` and throw `interrupted`.
class record_merger final : public batch_sink {
public:
    record_merger(evaluation_setup const& setup, run_resources const& resources);

    result_handlers handlers;
    /// Called before the user hears why the run must end.
    std::function<void()> on_stop;
    record_rules rules;

    void begin(shard_start const& start = {});
    void take(batch_result& result) override;
    void flush() override {
        if (!backlog_.is_empty())
            merge_all(backlog_.take_all());
    }
    std::shared_ptr<record_constraints const> constraints() override {
        if (!rules.constraints()->are_settled)
            flush();
        return rules.constraints();
    }

    void warn(std::string_view warning) { add_warning(totals_, warning); }
    /// Reports a limit that ends the run here.
    void report_limit(std::string_view option, std::string_view message);
    /// Finishes the rules over all records, and passes on the records that waited.
    void end(run_ending others = {});
    /// For a run that was stopped. It reports nothing, and passes on the records whose verdicts are certain.
    void end_early();
    /// Gives back the memory of a run that is over.
    void close(bool was_stopped);

    /// The counts so far. `conclude` has yet to set the verdict.
    [[nodiscard]] summary totals() const;
    [[nodiscard]] scope_signs signs() const { return run_.counts.signs; }

private:
    void merge_all(std::span<batch_result> results);
    void merge(batch_result const& result);
    void end_rows_before(std::size_t limit);
    void begin_row();
    void take_event(batch_event const& head, batch_event_text const& text);
    void take_rule_error(pending_error const& found);
    void report_decode_failure(record_view const& record, std::string const& cause);
    void send(error const& found, duplicate_scope const& duplicate = {});

    bool describes_array_;
    bool has_workers_;
    summary totals_;
    error_output errors_;
    record_router router_;
    result_backlog backlog_;
    joined_path below_array_; ///< Starts with the path of the array that holds this input's records.
    std::string location_;

    /// All that starts afresh with a run.
    struct run_state {
        shard_start start;
        batch_counts counts = {};
        input_counts inputs = {};
        std::uint64_t matched_slots = 0;
        std::vector<error> errors_if_all_empty = {};
        position last_position = {};
        std::optional<std::uint64_t> input_offset = {}; ///< How far the open input has been read, if one is.
        std::optional<std::uint64_t> stopped_at = {};
        /// Only the rules over all records have deferred verdicts, so a run that stops can still settle them.
        bool can_settle_early = true;
        bool is_silent = false;

        // The result at hand.
        batch_result const* result = nullptr;
        std::size_t row = 0;
        bool has_begun_row = false;
    } run_{};
};

} // namespace sluice::detail
