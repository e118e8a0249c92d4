#pragma once

#include "evaluate/findings.hpp"
#include "evaluate/record_table.hpp"
#include "events/engine.hpp"
#include "records/row_rules.hpp"

namespace sluice::detail {

/// The array of all records, across all inputs: an array that never stands in any text. It is evaluated like
/// any other whose items come as rows, against the options' rules and, if it describes that array, the
/// schema.
class record_rules final : public row_rules, engine_listener {
public:
    using fault_handler = std::function<void(fault const&)>;
    using length_handler = std::function<void(fault const& surplus, std::uint64_t length)>;

    /// A fault's label is its record. One about the array itself has an unbounded offset.
    record_rules(node const& schema, options const& chosen, resources const& allowed, fault_handler on_fault,
                 length_handler on_final_length);

    bool wants_starts = false; ///< Of the records, although no rule may need them.

    [[nodiscard]] bool is_empty() const { return of_array_.links.empty(); }
    /// The schemas that describe the array.
    [[nodiscard]] std::span<demand const> schemas() const { return of_array_.links; }
    void begin();
    void release_memory() { engine_.reset(); }
    /// The pointers of `unique_by` at which no record had a value.
    [[nodiscard]] std::vector<std::string> unmatched_keys(std::uint64_t matched_slots) const;

    std::shared_ptr<record_demands const> demands();
    /// No record counts as valid, because the schema allows no array.
    [[nodiscard]] bool refuses_records() const { return engine_.is_container_refused(); }
    [[nodiscard]] bool has_pending_faults() const { return engine_.has_pending_faults(); }
    /// Whether `end` can settle all that is pending, also in a run that is not complete.
    [[nodiscard]] bool waits_only_on_spill() const { return demands_->are_settled; }

    void insert_ahead(std::span<item_table* const> tables) override;
    std::size_t skip_rows(item_table const& table, std::size_t row, std::size_t limit) override {
        return is_empty() ? limit : engine_.skip_rows(table, row, limit);
    }
    void begin_row(position const& start) override { engine_.begin_row(start); }
    void take_row(item_table const& table, std::size_t row, position const& start) override {
        engine_.take_row(table, row, start);
    }
    void end(bool is_complete) override;
    [[nodiscard]] std::uint64_t matched_slots() const override { return matched_slots_; }

private:
    void on_fault(fault const& found) override;
    void on_final_length(fault const& surplus, std::uint64_t length) override {
        on_final_length_(surplus, length);
    }
    value_request on_begin(value_start const& value) override;
    void on_end(value_end const& /*value*/) override {}
    std::string_view text_between(std::uint64_t /*begin*/, std::uint64_t /*end*/) override { return {}; }

    std::unique_ptr<node const> from_options_;
    node const* of_each_ = nullptr; ///< The schema, if it describes each record.
    item_demands of_array_;
    fault_handler on_fault_;
    length_handler on_final_length_;
    event_engine engine_;
    std::shared_ptr<record_demands const> demands_;
    record_demands latest_;
    std::uint64_t matched_slots_ = 0;
    bool is_opening_ = false;
    std::vector<fault> type_faults_; ///< They wait for the end, when it is known where the array starts.
};

} // namespace sluice::detail
