#pragma once
// The steps of a job that run on many machines; see job.hpp. Exceptions from callbacks pass through.

#include "shards/plan.hpp"
#include "shards/reading.hpp"

namespace sluice::detail {

/// Gives the next piece, or nothing.
using piece_source = std::function<std::optional<std::string>()>;

/// Where a shard's records go, as whole lines. Either may be empty.
struct record_routes {
    std::function<void(std::string_view lines)> valid;
    std::function<void(std::string_view lines)> invalid;
};

struct scan_outputs {
    std::function<void(std::string_view piece)> on_events;
    key_handler on_keys;
    record_routes routes = {}; ///< Used if the job `routes_in_scan`.
};

/// Returns the bytes of the shard's summary.
std::string scan_shard(shard_job const& job, std::size_t number, shard const& part,
                       storage_reader const& read, scan_outputs const& out);

using repeat_piece_handler =
    std::function<void(std::size_t shard, std::uint64_t section, std::string_view piece)>;

/// Takes a bucket's keys: shard by shard, and those of each as they came. Returns how many there were.
std::uint64_t find_repeats(shard_job const& job, job_plan const& plan, piece_source const& keys,
                           repeat_piece_handler const& on_repeats);

struct settle_inputs {
    /// The summary and the events of one scan, which need not be the one that the plan has.
    std::string_view summary;
    piece_source events;
    repeat_source repeats;
    storage_reader read; ///< Used if the shard `must_be_read_again`, and so are the routes.
    record_routes routes = {};
};

/// Gives the shard's errors, in the order of one machine, and adds to the totals. Returns the files that got
/// an error because their storage failed, or they have changed.
std::vector<std::string> settle_shard(shard_job const& job, job_plan const& plan, std::size_t number,
                                      shard const& part, settle_inputs const& in,
                                      std::function<void(error const&)> const& on_error, job_totals& totals);

} // namespace sluice::detail
