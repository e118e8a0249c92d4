#pragma once

#include "evaluate/setup.hpp"

namespace sluice::detail {

/// The array of all records, across all inputs. It stands in no text, but an event engine checks it like any
/// other array whose items come as rows: against the options' rules and, with `as_array`, the schema.
///
/// In its errors, the label is a record's number. The array's own offset is `unbounded`.
class record_rules final : engine_listener {
public:
    using error_handler = std::function<void(pending_error const&)>;
    using length_handler = std::function<void(pending_error const& surplus, std::uint64_t length)>;

    record_rules(evaluation_setup const& setup, run_resources const& resources, error_handler on_error = {},
                 length_handler on_final_length = {});

    /// The schemas that describe the array.
    [[nodiscard]] std::span<constraint const> schemas() const { return of_array_.links; }

    void begin() {
        constraints_.reset();
        if (rows() == nullptr)
            return;
        engine_.reset();
        type_errors_.clear();
        is_opening_ = true;
        engine_.open(kind::array, {unbounded, 1, unbounded});
        is_opening_ = false;
    }
    /// Null if there are no rules. Else every record must be given to it, between `begin` and `end`.
    row_merger* rows() { return of_array_.links.empty() ? nullptr : &engine_.rows(); }
    std::shared_ptr<record_constraints const> const& constraints();
    /// Closes the array. If the run is not complete, it only reports the duplicates that went to disk.
    void end(bool is_complete) {
        if (rows() == nullptr)
            return;
        if (!is_complete)
            return engine_.report_spilled();
        std::ranges::for_each(type_errors_, on_error_);
        engine_.close(0);
        engine_.end_top_value(0);
    }
    void release_memory() { engine_.reset(); }

    /// The pointers of `unique_by` at which no record had a value; see `item_table::matched_slots`.
    [[nodiscard]] std::vector<std::string> unmatched_keys(std::uint64_t matched_slots) const;

private:
    void on_error(pending_error const& found) override {
        if (is_opening_)
            type_errors_.push_back(found);
        else
            on_error_(found);
    }
    void on_final_length(pending_error const& surplus, std::uint64_t length) override {
        on_final_length_(surplus, length);
    }
    value_request on_begin(value_start const& /*value*/) override {
        return {.constraints = {&of_array_}, .watches_children = true, .first_item_label = 0};
    }
    std::string_view text_between(std::uint64_t /*begin*/, std::uint64_t /*end*/) override { return {}; }

    evaluation_setup const& setup_;
    std::unique_ptr<node const> from_options_;
    item_constraints of_array_;
    error_handler on_error_;
    length_handler on_final_length_;
    event_engine engine_;
    std::shared_ptr<record_constraints const> constraints_;
    record_constraints latest_;
    bool is_opening_ = false;
    std::vector<pending_error> type_errors_; ///< They wait until it is known where the array starts.
};

} // namespace sluice::detail
