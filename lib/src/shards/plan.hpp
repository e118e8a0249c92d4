#pragma once

#include "records/record_merger.hpp"
#include "shards/outline.hpp"
#include "shards/totals.hpp"

namespace sluice::detail {

/// Where a shard stands in its job.
struct shard_place {
    shard_start start;
    position origin; ///< Of its text in its file.
    order_seam seam; ///< Of all the records before it.

    /// Only for the last shard that counts, which has the last word on the array of records.
    struct ending {
        bool is_complete = true;
        std::uint64_t matched_slots = 0;
    };
    std::optional<ending> ends_job;

    /// One machine would never have come to it: its file has failed, or the run has ended.
    bool is_void = false;
    /// Its findings do not tell all its errors, or its scan has not routed its records as they must be.
    bool must_be_read_again = false;
};

/// All the shards' summaries, merged in order.
class job_plan {
public:
    job_plan(shard_job const& job, std::span<std::string const> summaries);
    job_plan(job_plan const&) = delete;
    job_plan& operator=(job_plan const&) = delete;
    ~job_plan() = default;

    [[nodiscard]] shard_summary const& summary_of(std::size_t shard) const { return summaries_.at(shard); }
    [[nodiscard]] shard_place const& place_of(std::size_t shard) const { return places_.at(shard); }
    /// The shard that has the record.
    [[nodiscard]] std::size_t shard_of(std::uint64_t record) const;
    /// How many keys the buckets must get, all together.
    [[nodiscard]] std::uint64_t keys_dealt() const { return keys_dealt_; }
    [[nodiscard]] std::optional<sort_types> const& usable_types() const { return usable_types_; }

    /// The job has no error, so no further step is needed, and `add_counts_to` gives its totals.
    [[nodiscard]] bool is_clean() const { return is_clean_; }
    void add_counts_to(job_totals& totals) const;

private:
    void place_shards(whole_rules const& rules);
    void join_orders(shard_job const& job, node const& schema);

    std::vector<shard_summary> summaries_;
    std::vector<shard_place> places_;
    std::vector<begun_input> inputs_;
    std::optional<sort_types> usable_types_;
    std::uint64_t keys_dealt_ = 0;
    bool is_clean_;
};

} // namespace sluice::detail
