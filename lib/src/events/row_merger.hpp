#pragma once
// Takes children that were evaluated elsewhere into the engine's innermost container. It says what is asked
// of them, and then takes the rows of their `item_table`. A row with nothing to report is skipped, and many
// are skipped at once. Any other is begun and then taken:
//
//     skip_rows(0, 1000) → 412     begin_row     take_row(412)     skip_rows(413, 1000) → 1000

#include "events/arrays.hpp"
#include "events/watched_values.hpp"

namespace sluice::detail {

class row_merger {
public:
    row_merger(frame_stack& stack, error_reporter& report, array_checker const& arrays,
               watched_values& watched, hasher const& hashes)
        : stack_{stack}, report_{report}, arrays_{arrays}, watched_{watched}, hashes_{hashes} {}

    /// For how many children the constraints hold.
    enum class holds_for : std::uint8_t { none, next_child, all_children };
    holds_for find_constraints(item_constraints& out);

    /// Whether the container has a type that a node refuses.
    [[nodiscard]] bool is_container_refused() const;
    /// Whether all its rules are sure to count, so that its constraints can no longer change.
    [[nodiscard]] bool has_only_immediate_rules() const;
    /// Whether an error about a child that has ended may still come.
    [[nodiscard]] bool has_pending_errors() const;

    /// Goes on with an array whose first items another machine has checked.
    void skip_items(std::uint64_t count) { stack_.top().count += count; }
    /// The checker of uniqueness and order for those rules of the array.
    [[nodiscard]] sequence_checker& checker_of(array_rules const& rules) const;

    /// Looks up the keys of the tables that come next, on all threads.
    void insert_ahead(std::span<item_table* const> tables);
    /// Returns the first row from `row` on that must be taken, or `limit`.
    std::size_t skip_rows(item_table const& table, std::size_t row, std::size_t limit);
    void begin_row(position const& start);
    void take_row(item_table const& table, std::size_t row, position const& start,
                  text_origin const& origin = {});

private:
    void link_results(item_table const& table, std::size_t row, frame& value, text_origin const& origin);
    void label_row();
    void send_row_errors();

    frame_stack& stack_;
    error_reporter& report_;
    array_checker const& arrays_;
    watched_values& watched_;
    hasher const& hashes_;
};

} // namespace sluice::detail
