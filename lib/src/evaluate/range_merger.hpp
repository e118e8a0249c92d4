#pragma once

#include "evaluate/record_tracker.hpp"

namespace sluice::detail {

/// Joins a value that streams with the ranges of children that are evaluated apart from it. It says what
/// their context is, and merges their results into the innermost container, event by event and row by row.
class range_merger {
public:
    range_merger(evaluation_setup const& setup, record_tracker& tracker, result_builder& out)
        : setup_{setup}, tracker_{tracker}, out_{out} {}

    /// The context of the innermost container's next children. Null if they cannot be evaluated apart.
    evaluation_context const* find_context();

    /// Whether a result under that context can be merged without too much memory for its errors' paths.
    [[nodiscard]] bool has_room_for(batch_result const& range) const;
    /// Looks up the keys of consecutive results, before they are merged.
    void insert_ahead(std::span<read_result* const> ranges);
    void merge(batch_result& range, text_origin const& origin);

private:
    /// How far the merge of a range has come.
    struct progress {
        batch_result const* range = nullptr;
        text_origin origin;
        std::uint64_t first_record = 0;
        bool are_records = false; ///< Its items are.
        std::size_t row = 0;
        bool has_begun_row = false;
    };

    void place_after(std::size_t items) const;
    [[nodiscard]] position row_start() const;
    void begin_row();
    void take_rows_before(std::size_t limit);

    progress at_;
    evaluation_setup const& setup_;
    record_tracker& tracker_;
    result_builder& out_;
    evaluation_context context_;
    joined_path below_container_;
};

} // namespace sluice::detail
