#pragma once
// A run that is spread over machines. Whoever schedules it takes these steps, and carries their bytes:
//
//     each shard    scan_shard    → a summary, findings with places counted from its own start, and keys
//     once          job_plan      → from the summaries: where each shard stands in the whole
//     each bucket   find_repeats  → from its share of all keys: the records that repeat one
//     each shard    settle_shard  → from its findings and repeats: the errors of one machine
//
// Each step gives the same bytes whenever it is run again.

#include <atomic>

#include "evaluate/run_job.hpp"
#include "records/record_rules.hpp"
#include "schedule/compiled_schema.hpp"

namespace sluice::detail {

/// The rules over all records, each with the schema that has it.
struct whole_rules {
    struct uniqueness {
        node const* schema;
        std::size_t table; ///< In an `item_table`'s `keyed`.
        std::size_t column;

        [[nodiscard]] unique_rule const& rule() const { return schema->array.unique[column]; }
    };

    std::vector<uniqueness> unique; ///< In the order of their errors.
    node const* ordering = nullptr;
    std::size_t ordering_table = 0;
    node const* min_items = nullptr;
    node const* max_items = nullptr;
};

struct job_settings {
    std::string hash_key = {}; ///< From `hasher::random_key`, once for the job.
    options chosen = {};
    bool routes = false;
    std::size_t buckets = 1;
    /// The records of a shard are taken in sections of this many, which bounds the keys that are in memory.
    std::uint64_t section_size = 1U << 20U;
};

/// What all the steps of a job share. Each process makes its own, and it is immutable.
class shard_job {
public:
    using schema_compiler = std::function<std::shared_ptr<compiled_schema const>()>;

    /// `compile` must compile the schema afresh, on this thread, so that its digests are under the job's key.
    /// Throws `std::invalid_argument` for options that cannot be used, and for what cannot be sharded.
    shard_job(job_settings settings, schema_compiler const& compile);

    [[nodiscard]] hasher const& hashes() const { return hashes_; }
    [[nodiscard]] compiled_schema const& schema() const { return *schema_; }
    [[nodiscard]] node const& root() const { return *schema_->rules->root; }
    [[nodiscard]] evaluation_setup const& setup() const { return setup_; }
    [[nodiscard]] resources const& allowed() const { return allowed_; }
    [[nodiscard]] std::shared_ptr<record_demands const> const& demands() const { return demands_; }
    [[nodiscard]] whole_rules const& rules() const { return rules_; }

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
    std::shared_ptr<compiled_schema const> schema_;
    evaluation_setup setup_;
    std::atomic<bool> is_stopping_{false};
    resources allowed_;
    std::optional<record_rules> array_of_records_; ///< It owns what the next two point to.
    std::shared_ptr<record_demands const> demands_;
    whole_rules rules_;
};

} // namespace sluice::detail
