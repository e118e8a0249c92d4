#include "sequences/key_columns.hpp"

#include <numeric>

#include "sequences/order_checker.hpp"

namespace sluice::detail {

void digest_column::partition() {
    partition_starts.fill(0);
    for (digest const key : keys)
        partition_starts[digest_table::partition_of(key) + 1] += key != no_key ? 1 : 0;
    std::partial_sum(partition_starts.begin(), partition_starts.end(), partition_starts.begin());
    partitioned.resize(partition_starts.back());
    auto next = partition_starts;
    for (std::size_t row = 0; row < keys.size(); ++row)
        if (keys[row] != no_key)
            partitioned[next[digest_table::partition_of(keys[row])]++] = {row, keys[row]};
}

void key_columns::bind(array_rules const& bound, std::vector<key_slot> const& slots) {
    rules = &bound;
    unique.resize(bound.unique.size());
    unique_keys_.resize(bound.unique.size());
    for (std::size_t i = 0; i < unique.size(); ++i)
        unique_keys_[i].bind(bound.unique[i], slots);
    bind_ordering(sort_slots_, bound, slots);
    truncate(0);
}

void key_columns::add_sort_keys(std::span<item_key const> keys) {
    std::size_t const width = sort_slots_.size();
    bool is_break = rows_ == 0;
    order_comparison items;
    for (std::size_t i = 0; i < width; ++i) {
        item_key const& key = keys[sort_slots_[i]];
        sort_key const later{key.kind, key.kind != kind::none ? key.text : ""};
        is_break = is_break || !items.take(rules->ordering[i], sort_key_at(sort_keys_.size() - width), later);
        sort_text_ += later.text;
        sort_keys_.push_back({key.kind, sort_text_.size()});
    }
    if (is_break)
        order_breaks_.push_back({rows_});
}

void key_columns::add_keyless() {
    for (digest_column& column : unique)
        column.keys.push_back(digest_column::no_key);
    sort_keys_.resize(sort_keys_.size() + sort_slots_.size(), {kind::none, sort_text_.size()});
    ++rows_;
}

void key_columns::append(key_columns const& more) {
    for (std::size_t i = 0; i < unique.size(); ++i) {
        unique[i].keys.insert(unique[i].keys.end(), more.unique[i].keys.begin(), more.unique[i].keys.end());
        append_rows(unique[i].failures, more.unique[i].failures, rows_);
        unique[i].partitioned.clear();
    }
    for (stored_sort_key const key : more.sort_keys_)
        sort_keys_.push_back({key.kind, sort_text_.size() + key.text_end});
    sort_text_ += more.sort_text_;
    append_rows(order_breaks_, more.order_breaks_, rows_);
    rows_ += more.rows_;
}

void key_columns::truncate(std::size_t rows) {
    rows_ = rows;
    for (digest_column& column : unique) {
        column.keys.resize(rows);
        truncate_rows(column.failures, rows);
        column.partitioned.clear();
        column.inserted_rows = 0;
        column.repeats.clear();
    }
    sort_keys_.resize(rows * sort_slots_.size());
    sort_text_.resize(sort_keys_.empty() ? 0 : sort_keys_.back().text_end);
    truncate_rows(order_breaks_, rows);
}

void key_columns::read_sort_keys(std::size_t row, std::vector<sort_key>& out) const {
    out.resize(sort_slots_.size());
    for (std::size_t i = 0; i < out.size(); ++i)
        out[i] = sort_key_at(row * out.size() + i);
}

std::size_t key_columns::memory() const {
    return rows_ * unique.size() * (sizeof(digest) + sizeof(at_row<digest>)) +
           sort_keys_.size() * sizeof(stored_sort_key) + sort_text_.size();
}

} // namespace sluice::detail
