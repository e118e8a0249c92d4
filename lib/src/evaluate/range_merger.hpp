#pragma once

#include "evaluate/record_tracker.hpp"
#include "syntax/cursor.hpp"

namespace sluice::detail {

/// Joins a value that streams with the ranges of children that are evaluated apart from it. It says what
/// their context is, and merges their results into the innermost container, event by event and row by row.
class range_merger {
public:
    range_merger(evaluation_setup const& setup, record_tracker& tracker, result_builder& out)
        : setup_{setup}, tracker_{tracker}, out_{out} {}

    /// The context of the innermost container's next children. Null if they cannot be evaluated apart.
    evaluation_context const* find_context() {
        // A range does not know the names around it, so those must be far from the limit on all names.
        constexpr std::uint64_t max_names_above = min_names_limit / 4;
        frame const& container = tracker_.engine.stack.top();
        context_.container = tracker_.container();
        std::optional<selection> const child =
            setup_.selector.later_children(context_.container, container.kind, container.count);
        if (!child || container.names_size > max_names_above ||
            tracker_.engine.rows().find_constraints(context_.items) != row_merger::holds_for::all_children)
            return nullptr;
        context_.layout = container.kind == kind::array ? range_layout::items : range_layout::members;
        context_.within_line = tracker_.context().within_line;
        context_.skips_bad_tokens = tracker_.context().skips_bad_tokens;
        context_.depth = tracker_.context().depth + container.level;
        context_.child = *child;
        context_.records = child->paths != 0 ? out_.constraints() : nullptr;
        return !context_.records || context_.records->hold_for_all ? &context_ : nullptr;
    }

    /// Whether a result under that context can be merged without too much memory. A range with records is
    /// merged all at once, and each error gets a copy of the container's path, which may be long.
    [[nodiscard]] bool has_room_for(batch_result const& range) const {
        constexpr std::uint64_t usual_path_size = 256;
        constexpr std::uint64_t max_paths_size = 4U << 20U;
        frame const& container = tracker_.engine.stack.top();
        std::uint64_t const path_size = container.names_size + 4 * container.level;
        std::uint64_t const errors =
            range.events.size() + (context_.items.keyed.empty() ? 0 : range.items.count);
        return range.records.rows.count == 0 || path_size <= usual_path_size ||
               errors * path_size <= max_paths_size;
    }
    /// Looks up the keys of consecutive results, before they are merged.
    void insert_ahead(std::span<read_result* const> ranges) {
        if (context_.items.keyed.empty())
            return;
        std::vector<item_table*> tables;
        for (read_result* range : ranges)
            tables.push_back(&as_batch_result(*range).items);
        tracker_.engine.rows().insert_ahead(tables);
    }
    void merge(batch_result& range, text_origin const& origin) {
        event_engine& engine = tracker_.engine;
        std::uint64_t const first_index = engine.stack.top().count;
        bool const has_records = range.records.rows.count != 0;
        std::uint64_t const first = out_.add_records(range, origin);
        at_ = {&range, origin, first, setup_.selector.is_record(context_.child)};
        tracker_.merging = {first, has_records};
        if (at_.are_records && engine.rows().is_container_refused())
            tracker_.add({batch_event::type::invalid_records, {}, first, first + range.items.count - 1});
        if (at_.are_records)
            tracker_.defer_records_if_needed();

        bool const is_below_record = range.events.size() != 0 &&
                                     engine.report.write_path(below_container_.start, engine.stack.depth());
        for (std::size_t at = 0; at < range.events.size(); ++at) {
            batch_event head = range.events[at].moved(first, origin);
            batch_event_text text = range.events.text_of(at);
            take_rows_before(head.item);
            begin_row();
            if (!head.starts_at_record && context_.layout == range_layout::items)
                below_container_.prepend_to(text, first_index + head.item);
            else if (!head.starts_at_record)
                below_container_.prepend_to(text);
            head.starts_at_record = head.starts_at_record || is_below_record;
            head.record = head.record ? head.record : tracker_.open_record();
            tracker_.merging->records_before = head.records_before;
            tracker_.add(head, text);
            tracker_.hand_over_if_full();
        }
        take_rows_before(range.items.count);
        tracker_.merging.reset();
        tracker_.found_paths |= range.found_paths;
    }

private:
    /// How far the merge of a range has come.
    struct progress {
        batch_result const* range = nullptr;
        text_origin origin;
        std::uint64_t first_record = 0;
        bool are_records = false; ///< Whether its items are records.
        std::size_t row = 0;
        bool has_begun_row = false;
    };

    /// What the engine finds from now on comes after the records of that many items. An item that is itself a
    /// record has not ended while its row is taken.
    void set_records_before(std::size_t items) const {
        std::vector<std::size_t> const& inner = at_.range->records_through;
        std::size_t const inner_records = inner.empty() || items == 0 ? 0 : inner[items - 1];
        tracker_.merging->records_before = at_.first_record + (at_.are_records ? at_.row : inner_records);
    }
    void begin_row() {
        set_records_before(at_.row);
        if (!std::exchange(at_.has_begun_row, true))
            tracker_.engine.rows().begin_row(at_.range->items.start_of(at_.row, at_.origin));
    }
    void take_rows_before(std::size_t limit) {
        row_merger& rows = tracker_.engine.rows();
        for (std::size_t& row = at_.row; row < limit; ++row) {
            if (!at_.has_begun_row && (row = rows.skip_rows(at_.range->items, row, limit)) == limit)
                return;
            begin_row();
            set_records_before(row + 1);
            rows.take_row(at_.range->items, row, at_.range->items.start_of(row, at_.origin), at_.origin);
            at_.has_begun_row = false;
            if (at_.are_records)
                tracker_.defer_records_if_needed();
        }
    }

    progress at_;
    evaluation_setup const& setup_;
    record_tracker& tracker_;
    result_builder& out_;
    evaluation_context context_;
    joined_path below_container_;
};

} // namespace sluice::detail
