#pragma once
// Ordering across shards. A shard keeps only a few of its rows for the `order_checker`.
//
// In a run of rows that have keys of the same types and are in order, only the first and the last matter. Of
// 1, 2, 3, 4, 0, 5 it keeps 1, 4, 0 and 5, and gives the checker 1, 1, 1, 4, 0, 5. That holds unless an
// earlier shard's keys have other types, for then each row is an error, and the shard is read again.

#include "evaluate/record_table.hpp"

namespace sluice::detail {

/// The JSON type of each key of a row. All numbers count as the same type.
using sort_types = std::vector<kind_set>;

struct order_row {
    struct key {
        kind_set kind = kind::none;
        std::string text;

        [[nodiscard]] kind_set json_type() const { return (kind & kind::number) != 0 ? kind::number : kind; }
    };

    std::uint64_t record = 0;
    position where;
    std::vector<key> keys;

    [[nodiscard]] bool has_types_of(order_row const& other) const {
        return std::ranges::equal(keys, other.keys, {}, &key::json_type, &key::json_type);
    }
    [[nodiscard]] sort_types types() const {
        sort_types found;
        for (key const& next : keys)
            found.push_back(next.json_type());
        return found;
    }
    [[nodiscard]] std::vector<sort_key> sort_keys() const {
        std::vector<sort_key> views;
        views.reserve(keys.size());
        for (key const& next : keys)
            views.push_back({next.kind, next.text});
        return views;
    }
};

/// The first and the last row with each combination of types. They leave a checker as all the rows would.
struct order_seam {
    std::vector<order_row> rows; ///< By record.

    void add(order_row const& row) {
        auto const is_alike = [&](order_row const& known) { return known.has_types_of(row); };
        if (auto const first = std::ranges::find_if(rows, is_alike); first != rows.end())
            rows.erase(std::remove_if(first + 1, rows.end(), is_alike), rows.end());
        rows.push_back(row);
    }
    /// Whether all the rows have the same types.
    [[nodiscard]] bool is_uniform() const {
        return std::ranges::all_of(rows,
                                   [&](order_row const& row) { return row.has_types_of(rows.front()); });
    }
};

/// The rows of the table that matter, if runs with the types `skipped` are usable. If that is empty, the
/// first long run sets it. Their records are counted from `first_record`.
inline std::vector<order_row> pick_order_rows(record_table const& table, key_columns const& columns,
                                              std::uint64_t first_record,
                                              std::optional<sort_types>& skipped) {
    std::vector<order_row> picked;
    std::vector<sort_key> keys;
    auto const pick = [&](std::size_t row) {
        picked.push_back({first_record + row, table.start_of(row), {}});
        columns.read_sort_keys(row, keys);
        for (sort_key const& key : keys)
            picked.back().keys.push_back({key.kind, std::string{key.text}});
    };
    for (std::size_t row = 0; row < table.rows.count;) {
        std::size_t const unread = next_listed_row(table.rows.unread, row, table.rows.count);
        if (unread == row) {
            ++row;
            continue;
        }
        std::size_t const end = columns.next_order_break(row + 1, unread);
        pick(row++);
        if (end - row > 1) {
            skipped = skipped.value_or(picked.back().types());
            row = skipped == picked.back().types() ? end - 1 : row;
        }
        for (; row < end; ++row)
            pick(row);
    }
    return picked;
}

} // namespace sluice::detail
