#pragma once
// Ordering across shards. A shard keeps only a few of its rows for the `order_checker`.
//
// In a run of rows that have keys of the same types and are in order, only the first and the last matter. Of
// 1, 2, 3, 4, 0, 5 it keeps 1, 4, 0 and 5, and gives the checker 1, 1, 1, 4, 0, 5. That holds unless an
// earlier shard's keys have other types, for then each row is an error, and the shard is read again.

#include "evaluate/record_table.hpp"
#include "sequences/order_checker.hpp"
#include "shards/wire.hpp"

namespace sluice::detail {

/// The JSON type of each key of a row. All numbers have one.
using sort_types = std::vector<kind_set>;

struct order_row {
    struct key {
        kind_set kind = kind::none;
        std::string text;

        friend bool operator==(key const&, key const&) = default;
    };

    std::uint64_t record = 0;
    position where;
    std::vector<key> keys;

    [[nodiscard]] sort_types types() const;
    [[nodiscard]] std::vector<sort_key> sort_keys() const;
};

/// The first and the last row with each combination of types. They leave a checker as all the rows would.
struct order_seam {
    std::vector<order_row> rows; ///< By record.

    void add(order_row const& row);
    /// Whether all the rows have the same types.
    [[nodiscard]] bool is_uniform() const;
};

/// The rows of the table that matter, if runs with the types `skipped` are usable. If that is empty, the
/// first long run sets it. Their records are counted from `first_record`.
std::vector<order_row> pick_order_rows(record_table const& table, key_columns const& columns,
                                       std::uint64_t first_record, std::optional<sort_types>& skipped);

/// Fills a table that has been bound with `count` rows, whose keys give the errors that the real ones would.
void restore_rows(item_table& table, item_constraints const& constraints, node const* ordering,
                  std::uint64_t first_record, std::size_t count, std::span<order_row const> picked,
                  std::span<std::size_t const> unread);

} // namespace sluice::detail
