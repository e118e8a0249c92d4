#pragma once
// A run that is spread over machines. Whoever schedules it takes these steps, and carries their bytes:
//
//     each shard    scan_shard    → a summary, events with places counted from its own start, and keys
//     once          job_plan      → from the summaries: where each shard stands in the whole
//     each bucket   find_repeats  → from its share of all keys: the records that repeat one
//     each shard    settle_shard  → from its events and repeats: the errors that one machine would give
//
// Each step gives the same bytes whenever it is run again.

#include "records/record_rules.hpp"
#include "schedule/run_threads.hpp"
#include "validation/run.hpp"
#include "value/hashing.hpp"

namespace sluice::detail {

/// The rules over all records that shards must agree on, by their places in an `item_table`'s `keyed`.
struct shared_rules {
    struct uniqueness {
        std::size_t table;
        std::size_t column;
    };

    std::vector<uniqueness> unique;
    node const* ordering = nullptr;
    std::size_t ordering_table = 0;
    std::vector<count_bounds> sizes;

    /// Whether the first record too many is among `count` records that follow `before` others.
    [[nodiscard]] bool has_surplus(std::uint64_t before, std::uint64_t count) const {
        return std::ranges::any_of(sizes, [&](count_bounds size) { return size.room_after(before) < count; });
    }
};

struct job_settings {
    std::string hash_key = {}; ///< From `hasher::random_key`, once for the job.
    sluice::options options = {};
    bool routes = false;
    std::size_t buckets = 1;
    /// The records of a shard are taken in sections of this many, which bounds the keys that are in memory.
    std::uint64_t section_size = 1U << 20U;
};

/// What all the steps of a job share. Each process makes its own, and it is immutable.
class shard_job {
public:
    using schema_compiler = std::function<std::shared_ptr<program const>(hasher const&)>;

    /// Throws `std::invalid_argument` for options that cannot be used, and for what cannot be sharded.
    shard_job(job_settings settings, schema_compiler const& compile);

    [[nodiscard]] compiled_schema const& schema() const { return schema_; }
    [[nodiscard]] evaluation_setup const& setup() const { return setup_; }
    [[nodiscard]] run_resources const& resources() const { return threads_.for_caller; }
    [[nodiscard]] shared_rules const& rules() const { return rules_; }

    [[nodiscard]] std::size_t buckets() const { return settings_.buckets; }
    [[nodiscard]] std::uint64_t section_of(std::uint64_t record) const {
        return record / settings_.section_size;
    }
    [[nodiscard]] std::uint64_t section_end(std::uint64_t record) const {
        return (section_of(record) + 1) * settings_.section_size;
    }
    [[nodiscard]] bool has_keys() const { return !rules_.unique.empty(); }
    [[nodiscard]] bool routes() const { return settings_.routes; }
    /// Any record may turn out to be a duplicate, so with keys they are routed in a second reading.
    [[nodiscard]] bool routes_in_scan() const { return routes() && !has_keys(); }

private:
    job_settings settings_;
    hasher hashes_;
    compiled_schema schema_;
    evaluation_setup setup_;
    run_threads threads_;
    record_rules array_; ///< It owns the nodes of the options' rules.
    shared_rules rules_;
};

} // namespace sluice::detail
