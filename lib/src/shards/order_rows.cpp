#include "shards/order_rows.hpp"

namespace sluice::detail {
namespace {

kind_set json_type_of(order_row::key const& key) {
    return (key.kind & kind::number) != 0 ? kind::number : key.kind;
}

bool have_same_types(order_row const& one, order_row const& other) {
    return std::ranges::equal(one.keys, other.keys, {}, json_type_of, json_type_of);
}

} // namespace

sort_types order_row::types() const {
    sort_types found;
    for (key const& next : keys)
        found.push_back(json_type_of(next));
    return found;
}

std::vector<sort_key> order_row::sort_keys() const {
    std::vector<sort_key> views;
    views.reserve(keys.size());
    for (key const& next : keys)
        views.push_back({next.kind, next.text});
    return views;
}

void order_seam::add(order_row const& row) {
    auto const is_alike = [&](order_row const& known) { return have_same_types(known, row); };
    if (auto const first = std::ranges::find_if(rows, is_alike); first != rows.end())
        rows.erase(std::remove_if(first + 1, rows.end(), is_alike), rows.end());
    rows.push_back(row);
}

bool order_seam::is_uniform() const {
    return std::ranges::all_of(rows,
                               [&](order_row const& row) { return have_same_types(row, rows.front()); });
}

std::vector<order_row> pick_order_rows(record_table const& table, key_columns const& columns,
                                       std::uint64_t first_record, std::optional<sort_types>& skipped) {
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

void restore_rows(item_table& table, item_constraints const& constraints, node const* ordering,
                  std::uint64_t first_record, std::size_t count, std::span<order_row const> picked,
                  std::span<std::size_t const> unread) {
    std::vector<item_key> keys(constraints.slots.size());
    for (std::size_t row = 0; row < count && ordering != nullptr; ++row) {
        evaluated_item item{.start = {}, .keys = keys, .is_unread = std::ranges::binary_search(unread, row)};
        if (!picked.empty() && picked.front().record == first_record + row) {
            for (std::size_t i = 0; i < picked.front().keys.size(); ++i)
                keys[slot_of(constraints.slots, ordering->array.ordering[i].by)] = {
                    picked.front().keys[i].kind, {}, picked.front().keys[i].text};
            item.start = picked.front().where;
            picked = picked.subspan(1);
        }
        table.add(item, {});
    }
    if (ordering == nullptr)
        table.truncate(count);
}

} // namespace sluice::detail
