#pragma once

#include "events/item_table.hpp"

namespace sluice::detail {

/// Rules over all records, as the merger drives them. Each row of a table is skipped, or else begun and
/// taken.
class row_rules {
public:
    row_rules() = default;
    row_rules(row_rules const&) = delete;
    row_rules& operator=(row_rules const&) = delete;
    virtual ~row_rules() = default;

    /// Does the bulk of the work for the tables that come next.
    virtual void insert_ahead(std::span<item_table* const> tables) = 0;
    /// Takes the rows from `row` on of which there is nothing to say. Returns the next, or `limit`.
    virtual std::size_t skip_rows(item_table const& table, std::size_t row, std::size_t limit) = 0;
    virtual void begin_row(position const& start) = 0;
    virtual void take_row(item_table const& table, std::size_t row, position const& start) = 0;
    /// If the run is not complete, only spilled duplicates are certain.
    virtual void end(bool is_complete) = 0;
    /// A bit for each of the first key slots at which some record has a value.
    [[nodiscard]] virtual std::uint64_t matched_slots() const = 0;
};

} // namespace sluice::detail
