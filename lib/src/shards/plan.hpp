#pragma once

#include <boost/core/noncopyable.hpp>

#include "records/record_merger.hpp"
#include "shards/outline.hpp"
#include "shards/totals.hpp"

namespace sluice::detail {

/// Where a shard stands in its job.
struct shard_place {
    static constexpr run_ending not_last{.is_complete = false, .matched_slots = unbounded};

    shard_start start;
    position origin = {}; ///< Of its text in its file.
    order_seam seam = {}; ///< Of all the records before it.

    /// Only the last shard that counts has the last word on the array of records.
    run_ending ending = not_last;

    /// One machine would never have come to it: its file has failed, or the run has ended.
    bool is_void = false;
    /// Its events do not tell all its errors, or its scan has not routed its records as they must be.
    bool must_be_read_again = false;
};

/// All the shards' summaries, merged in order.
class job_plan : boost::noncopyable {
public:
    job_plan(shard_job const& job, std::span<std::string const> summaries);

    [[nodiscard]] shard_summary const& summary_of(std::size_t shard) const { return summaries_.at(shard); }
    [[nodiscard]] shard_place const& place_of(std::size_t shard) const { return places_.at(shard); }
    /// The shard that has the record.
    [[nodiscard]] std::size_t shard_of(std::uint64_t record) const {
        auto const after = std::ranges::upper_bound(places_, record, {},
                                                    [](shard_place const& it) { return it.start.records; });
        return static_cast<std::size_t>(after - places_.begin()) - 1;
    }
    /// How many keys the buckets must get, all together.
    [[nodiscard]] std::uint64_t keys_sent() const { return keys_sent_; }

    /// The job has no error, so no further step is needed, and `add_counts_to` gives its totals.
    [[nodiscard]] bool is_clean() const { return is_clean_; }
    void add_counts_to(job_totals& totals) const {
        for (shard_summary const& known : summaries_)
            totals.add(known.alone, known.signs);
    }

private:
    void place_shards(shard_job const& job);
    void join_orders(shard_job const& job, node const& schema);

    std::vector<shard_summary> summaries_;
    std::vector<shard_place> places_;
    std::vector<begun_input> inputs_;
    std::uint64_t keys_sent_ = 0;
    bool is_clean_;
};

} // namespace sluice::detail
