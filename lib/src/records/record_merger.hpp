#pragma once
// The ordered step. Results come in input order, on the user's thread, and all that the user hears comes from
// here. Merging one costs a constant and a step for each finding, but none for a valid record.

#include "evaluate/batch_result.hpp"
#include "records/error_output.hpp"
#include "records/record_router.hpp"
#include "records/record_rules.hpp"

namespace sluice::detail {

/// The selector's wildcard steps, as they stand in errors' paths.
inline std::uint64_t ranked_wildcard_steps(options const& chosen, std::uint64_t wildcard_steps) {
    return chosen.scope == schema_scope::as_array ? 0 : wildcard_steps;
}

/// What came before a shard, which is merged apart from the rest of its run.
struct shard_start {
    std::uint64_t records = 0;
    std::span<begun_input const> inputs = {};
    bool is_inside_input = false; ///< Its first text is the rest of the last of those.
    std::optional<position> array_start = {};
    bool job_has_content = true; ///< Some input of the job is not empty. A shard that is alone assumes so.
};

class record_merger final : public result_sink {
public:
    /// When the run must end, `take` and `flush` throw `interrupted`.
    record_merger(node const& schema, options const& chosen, std::uint64_t wildcard_steps,
                  resources const& allowed);

    result_handlers handlers;

    void begin();
    /// `rules` stand in for the merger's own, and give their faults to `take_rule_fault`.
    void begin_shard(shard_start const& start, row_rules& rules);
    void take(batch_result& result) override;
    std::shared_ptr<record_demands const> demands() override;
    /// Merges the results that wait for more keys.
    void flush();

    void warn(std::vector<std::string> const& warnings);
    /// A fault's label is its record. One about the array itself has an unbounded offset.
    void take_rule_fault(fault const& found);
    /// Reports a limit that ends the run here.
    void report_limit(std::string_view option, std::string_view message);
    /// Checks the rules over all records, and passes on the records that waited.
    void end();
    /// The same for a run that was stopped. It reports nothing, and passes on what is certain.
    void end_early();
    /// Gives back the memory of a run that is over.
    void close(bool was_stopped);

    /// The counts so far.
    [[nodiscard]] summary totals() const;
    /// Called when the run must end, before the user hears why.
    std::function<void()> on_stop;

private:
    void merge_all(std::span<batch_result> results);
    void merge(batch_result const& result);
    void end_rows_before(std::size_t limit);
    void begin_row();
    void take_finding(finding head, finding_text const& text);
    void send(error const& found, tally_id const& tally = {});

    bool describes_array_;
    bool is_strict_;
    bool gathers_keys_; ///< So that the threads have enough of them to share.
    summary totals_;
    error_output errors_;
    record_router router_;
    record_rules rules_;
    row_rules* row_rules_ = &rules_;

    std::vector<batch_result> waiting_; ///< Those past `waiting_count_` only keep their memory.
    std::size_t waiting_count_ = 0;
    std::size_t waiting_keys_ = 0;
    std::size_t waiting_memory_ = 0;

    // The result at hand.
    batch_result const* result_ = nullptr;
    std::size_t row_ = 0;
    bool has_begun_row_ = false;

    kind_set overlooked_kinds_ = kind::none;
    std::uint64_t filled_inputs_ = 0; ///< Those that have begun, less those that were rightly empty.
    bool has_other_content_ = false;  ///< In other shards.
    std::vector<error> errors_if_all_empty_;

    std::optional<position> array_start_; ///< Of the array that holds the first record.
    joined_path below_array_;             ///< The path of the one that holds this input's.
    position last_position_;
    std::uint64_t input_offset_ = 0;
    std::optional<std::uint64_t> stopped_at_;
    bool has_gaps_ = false;        ///< Some input was not read to its end.
    bool can_settle_early_ = true; ///< Records are deferred, if at all, only for the rules' own spill.
    bool is_silent_ = false;
    bool has_open_input_ = false;
    bool is_inside_input_ = false;
};

} // namespace sluice::detail
