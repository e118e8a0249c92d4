#pragma once

#include "records/error_ranking.hpp"
#include "shards/job.hpp"

namespace sluice::detail {

/// The summary of any stretch of shards. Stretches are added in input order.
class job_totals {
public:
    /// The job must outlive it.
    explicit job_totals(shard_job const& job);

    void add(error const& found);
    /// A shard's counts, but for its errors, which come one by one.
    void add(summary const& counts, scope_signs signs);
    /// The `bytes` of other totals.
    void add(std::string_view bytes);
    /// Before all else: adds the warnings of the listing.
    void begin_job(std::vector<std::string> const& listing_warnings);
    /// Adds and returns the error of a file that is no longer what was checked.
    error add_changed_file(std::string name);

    [[nodiscard]] std::string bytes() const;
    [[nodiscard]] summary result() const;
    [[nodiscard]] std::uint64_t errors() const { return counts_.errors; }
    /// An input could not be read, or a limit has ended the run, so some records were never seen.
    [[nodiscard]] bool has_lost_input() const { return has_lost_input_; }
    void lose_input() { has_lost_input_ = true; }

private:
    shard_job const& job_;
    summary counts_;
    scope_signs signs_;
    error_ranking ranking_;
    bool has_lost_input_ = false;
};

} // namespace sluice::detail
