#pragma once

#include "records/error_ranking.hpp"
#include "shards/reading.hpp"
#include "shards/wire.hpp"

namespace sluice::detail {

/// The summary of any stretch of shards. Stretches are added in input order.
class job_totals {
public:
    /// The job must outlive it.
    explicit job_totals(shard_job const& job) : job_{job}, ranking_{job.setup().wildcards_in_paths()} {
        counts_.complete = true;
    }

    void add(error const& found) {
        ++counts_.errors;
        ranking_.add(found);
        has_lost_input_ = has_lost_input_ || found.code == "input";
    }
    /// A shard's counts, but for its errors, which come one by one.
    void add(summary const& counts, scope_signs signs) {
        signs_.add(signs);
        counts_.complete = counts_.complete && counts.complete;
        counts_.unchecked = counts_.unchecked || counts.unchecked;
        for (auto const count : {&summary::records, &summary::invalid_records, &summary::bytes,
                                 &summary::fast_bytes, &summary::fast_records})
            counts_.*count += counts.*count;
        for (std::string const& warning : counts.warnings)
            add_warning(counts_, warning);
    }

    /// The `bytes` of other totals.
    void add(std::string_view bytes) {
        wire_reader in{bytes};
        auto const counts = in.next<summary>();
        add(counts, in.next<scope_signs>());
        counts_.errors += counts.errors;
        has_lost_input_ = in.next<bool>() || has_lost_input_;
        for (fault_group const& group : in.next<std::vector<fault_group>>())
            ranking_.add(group);
    }

    /// Before all else: adds the warnings of the listing.
    void begin_job(std::vector<std::string> const& listing_warnings) {
        for (std::string const& warning : listing_warnings)
            add_warning(counts_, warning);
    }
    /// Adds and returns the error of a file that is no longer what was checked.
    error add_changed_file(std::string name) {
        error found;
        found.file = std::move(name);
        found.code = "input";
        found.message = changed_file_message;
        add(found);
        counts_.complete = false;
        counts_.unchecked = true;
        return found;
    }

    [[nodiscard]] std::string bytes() const {
        return to_wire(counts_, signs_, has_lost_input_, ranking_.groups());
    }
    [[nodiscard]] summary result() const {
        summary whole = counts_;
        conclude(whole, job_.schema(), job_.setup().options, signs_);
        whole.faults = ranking_.largest();
        return whole;
    }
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
