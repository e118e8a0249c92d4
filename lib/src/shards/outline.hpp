#pragma once

#include "evaluate/batch_result.hpp"
#include "records/error_output.hpp"
#include "records/input_counts.hpp"
#include "shards/keys.hpp"
#include "shards/order_rows.hpp"

namespace sluice::detail {

/// The little that later shards must know of one. Any two readings of the same bytes give the same.
struct shard_outline {
    bool is_inside_file = false;
    std::uint64_t records = 0;
    position end; ///< Of its last text.
    /// The first and the last, and under uniqueness all that have records, since a duplicate names them.
    std::vector<begun_input> inputs;
    std::optional<position> array_start; ///< Of the last array of records before its first record.
    order_seam seam;
    std::uint64_t matched_slots = 0;
    std::uint64_t keys_sent = 0;
    std::uint64_t key_checksum = 0;
    std::uint64_t own_errors = 0; ///< Those that no rule over all records gives.
    input_counts counts;
    bool ends_run = false;
};

/// What the driver holds of a shard.
struct shard_summary {
    shard_outline outline;
    std::optional<sort_types> skipped_types; ///< Of the order rows that its events leave out.
    summary alone;                           ///< As if it were all the input, but for `min_items`.
    scope_signs signs;
    std::vector<std::string> failed_files;
};

/// The records of a batch result that a rule over all records may have something to say of.
struct notable_rows {
    std::vector<repeat> repeats;
    std::vector<order_row> ordered;
    std::vector<std::size_t> unread; ///< Only for `ordering`.
};

/// Appends a result as a shard keeps it: its events, the number of its records, and the notable ones.
void save_result(wire_writer& out, batch_result const& result, notable_rows const& rows);
/// Returns the number of records. The result's rows have yet to be restored.
std::size_t load_result(wire_reader& in, batch_result& result, notable_rows& rows);

/// Takes the results of one shard, sends its keys, draws its outline, and passes them on.
class outline_builder final : public batch_sink {
public:
    using result_handler = std::function<void(batch_result&, notable_rows&)>;

    outline_builder(shard_job const& job, std::shared_ptr<record_constraints const> constraints,
                    key_partitioner& keys, shard_summary& out, result_handler next)
        : job_{job}, constraints_{std::move(constraints)}, keys_{keys}, out_{out}, next_{std::move(next)} {}

    void take(batch_result& result) override;
    std::shared_ptr<record_constraints const> constraints() override { return constraints_; }

private:
    void note(batch_event const& head, batch_event_text const& text);

    shard_job const& job_;
    std::shared_ptr<record_constraints const> constraints_;
    key_partitioner& keys_;
    shard_summary& out_;
    result_handler next_;
};

} // namespace sluice::detail
