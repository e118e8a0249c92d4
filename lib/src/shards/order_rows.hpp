#pragma once
// Ordering across shards, by giving the one `order_tally` a few of the rows.
//
// In a run of rows that have keys of the same types and are in order, only the first and the last matter:
// unless those types are not the ones that the job's first usable row has set, for then each is a fault.

#include "arrays/order_tally.hpp"
#include "evaluate/record_table.hpp"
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
    /// Gives the row to the tally, as the record after `records_before` others.
    std::optional<violation> give_to(order_tally& tally, std::uint64_t records_before) const;
};

auto fields_of(maybe_const<order_row::key> auto& it) {
    return std::tie(it.kind, it.text);
}
auto fields_of(maybe_const<order_row> auto& it) {
    return std::tie(it.record, it.where, it.keys);
}

/// The first and the last row with each combination of types. They leave a tally as all the rows would.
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

} // namespace sluice::detail
