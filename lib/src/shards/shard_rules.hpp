#pragma once

#include "shards/plan.hpp"

namespace sluice::detail {

/// Gives the buckets' pieces for one section of a shard, in any order.
using repeat_source = std::function<std::vector<std::string>(std::uint64_t section)>;

/// The rules over all records, for those of one shard: the tallies' work is done, but for the notable rows.
class shard_rules final : public row_rules {
public:
    /// With no place, the shard is alone and its length has no bounds. `repeats` may be empty.
    shard_rules(shard_job const& job, shard_place const* place, repeat_source repeats,
                record_rules::fault_handler on_fault);

    /// For the next table, which has `count` rows.
    void expect(std::size_t count, notable_rows rows);

    void insert_ahead(std::span<item_table* const> /*tables*/) override {}
    std::size_t skip_rows(item_table const& table, std::size_t row, std::size_t limit) override;
    void begin_row(position const& start) override;
    void take_row(item_table const& table, std::size_t row, position const& start) override;
    void end(bool is_complete) override;
    [[nodiscard]] std::uint64_t matched_slots() const override {
        return ending_ ? ending_->matched_slots : unbounded;
    }

private:
    /// The buckets' repeats in the record's section, by record and rule.
    std::span<repeat const> repeats_around(std::uint64_t record);
    void raise(node const& schema, violation const& found, position const& where,
               std::optional<std::uint64_t> record);

    shard_job const& job_;
    repeat_source source_;
    record_rules::fault_handler on_fault_;
    std::optional<shard_place::ending> ending_;
    std::uint64_t records_before_ = 0;
    // Records are counted in the shard.
    std::uint64_t surplus_ = unbounded;
    std::uint64_t next_ = 0;
    order_tally order_;
    notable_rows rows_;
    std::size_t next_repeat_ = 0;
    std::size_t next_ordered_ = 0;
    std::uint64_t section_ = unbounded;
    std::vector<repeat> section_repeats_;
    fault fault_;
};

} // namespace sluice::detail
