#pragma once
// The keys of a range of items, as plain values. A worker fills them in and does all that needs no other
// range: it sorts digests by partition, and compares neighbours. A checker takes them later, in input order.

#include <array>
#include <span>

#include "sequences/digest_table.hpp"
#include "sequences/keys.hpp"

namespace sluice::detail {

/// A value that only a few rows have, with its row. Lists of these are sorted by row.
template <class Value>
struct at_row {
    std::size_t row = 0;
    Value value = {};
};

template <class Value>
auto first_from_row(std::vector<at_row<Value>> const& list, std::size_t row) {
    return std::ranges::lower_bound(list, row, {}, &at_row<Value>::row);
}

/// The first row from `row` on that is listed, or `limit` if that comes first.
template <class Value>
std::size_t next_listed_row(std::vector<at_row<Value>> const& list, std::size_t row, std::size_t limit) {
    auto const found = first_from_row(list, row);
    return found == list.end() ? limit : std::min(found->row, limit);
}

/// Null unless the row is listed.
template <class Value>
Value const* listed_at_row(std::vector<at_row<Value>> const& list, std::size_t row) {
    auto const found = first_from_row(list, row);
    return found != list.end() && found->row == row ? &found->value : nullptr;
}

template <class Value>
void append_rows(std::vector<at_row<Value>>& list, std::vector<at_row<Value>> const& more,
                 std::size_t shift) {
    for (at_row<Value> const& next : more)
        list.push_back({next.row + shift, next.value});
}

template <class Value>
void truncate_rows(std::vector<at_row<Value>>& list, std::size_t rows) {
    list.erase(first_from_row(list, rows), list.end());
}

/// The keys of one uniqueness rule.
struct digest_column {
    static constexpr digest no_key = digest_table::no_key;

    std::vector<digest> keys;
    std::vector<at_row<std::string>> failures; ///< What a key function has thrown.

    /// If not empty: the keys again, partition by partition, and in each by row.
    std::vector<at_row<digest>> partitioned;
    std::array<std::uint32_t, digest_table::partition_count + 1> partition_starts{};

    // What a checker has found ahead of the merge.
    std::size_t inserted_rows = 0;
    std::vector<at_row<std::uint64_t>> repeats; ///< With the index of the first occurrence.

    void partition();
    [[nodiscard]] std::span<at_row<digest> const> keys_of_partition(std::size_t part) const {
        return {partitioned.data() + partition_starts[part], partitioned.data() + partition_starts[part + 1]};
    }
};

/// The keys of one schema's uniqueness and ordering rules.
class key_columns {
public:
    array_rules const* rules = nullptr;
    std::vector<digest_column> unique; ///< One for each of the rules.

    /// Empties the columns, and sets them up for rules whose keys stand at these slots.
    void bind(array_rules const& bound, std::vector<key_slot> const& slots);

    void add(std::span<item_key const> keys, std::string_view text) {
        for (std::size_t i = 0; i < unique.size(); ++i) {
            std::optional<digest> const key = unique_keys_[i].of(keys, text, failure_);
            if (!key) [[unlikely]]
                unique[i].failures.push_back({rows_, failure_});
            unique[i].keys.push_back(key.value_or(digest_column::no_key));
        }
        if (!sort_slots_.empty())
            add_sort_keys(keys);
        ++rows_;
    }
    /// Whether each key is one slot's digest, so that `add_digests` can stand in for `add`.
    [[nodiscard]] bool takes_only_digests() const {
        return sort_slots_.empty() && std::ranges::all_of(unique_keys_, &unique_key::is_one_slot);
    }
    template <class DigestAt>
    void add_digests(std::size_t count, DigestAt digest_at) {
        for (std::size_t i = 0; i < unique.size(); ++i) {
            std::size_t const slot = unique_keys_[i].first_slot();
            unique[i].keys.resize(rows_ + count);
            digest* const added = unique[i].keys.data() + rows_;
            for (std::size_t row = 0; row < count; ++row)
                added[row] = digest_at(row, slot);
        }
        rows_ += count;
    }
    void add_keyless();
    void append(key_columns const& more);
    void truncate(std::size_t rows);

    /// The first row from `row` on that is not known to follow the one before in order, or `limit`.
    [[nodiscard]] std::size_t next_order_break(std::size_t row, std::size_t limit) const {
        return next_listed_row(order_breaks_, row, limit);
    }
    void read_sort_keys(std::size_t row, std::vector<sort_key>& out) const;

    [[nodiscard]] std::size_t memory() const;

private:
    struct stored_sort_key {
        kind_set kind = kind::none;
        std::size_t text_end = 0;
    };

    void add_sort_keys(std::span<item_key const> keys);
    [[nodiscard]] sort_key sort_key_at(std::size_t at) const {
        std::size_t const begin = at == 0 ? 0 : sort_keys_[at - 1].text_end;
        return {sort_keys_[at].kind, {sort_text_.data() + begin, sort_keys_[at].text_end - begin}};
    }

    std::size_t rows_ = 0;
    std::vector<unique_key> unique_keys_;
    std::vector<std::size_t> sort_slots_;
    std::vector<stored_sort_key>
        sort_keys_; ///< The keys of the first row, then those of the second, and so on.
    std::string sort_text_;
    std::vector<at_row<bool>> order_breaks_;
    std::string failure_;
};

} // namespace sluice::detail
