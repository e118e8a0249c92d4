#pragma once

#include "events/error_reporter.hpp"

namespace sluice::detail {

/// Tells the listener of the values that it watches, and applies the constraints that it puts on them.
class watched_values {
public:
    watched_values(engine_listener& listener, error_reporter& report)
        : listener_{listener}, report_{report} {}

    void begin(frame const& container, frame& value);
    void end(frame const& value, std::uint64_t end);
    void reset() {
        for (outer_container& outer : outer_)
            outer.level = 0;
        labelled_level_ = 0;
        report_.end_label();
    }

    [[nodiscard]] bool has_labelled_value() const { return labelled_level_ != 0; }
    /// Counts a row that has failed, whose errors were reported where it was evaluated.
    void count_failed_row() { ++failed_rows_; }
    [[nodiscard]] std::uint64_t memory() const { return outer_[0].item.memory() + outer_[1].item.memory(); }

private:
    /// Stands for a container outside the engine, while a value is its item.
    struct outer_container {
        item_constraints const* constraints = nullptr;
        std::size_t level = 0; ///< Of that value; 0 if there is none.
        std::size_t first_link = 0;
        std::uint64_t errors_before = 0;
        std::vector<evaluation> parents; ///< One for each constraint. They have a mode, and no node.
        captured_keys item;
        std::vector<link_result> results;
    };

    [[nodiscard]] std::uint64_t error_count() const { return report_.queue.certain_count() + failed_rows_; }
    void attach(outer_container& outer, item_constraints const& constraints, frame& value) const;
    evaluated_item detach(outer_container& outer, frame const& value) const;

    engine_listener& listener_;
    error_reporter& report_;
    std::array<outer_container, outer_container_count> outer_;
    std::size_t labelled_level_ = 0;
    std::uint64_t failed_rows_ = 0;
};

} // namespace sluice::detail
