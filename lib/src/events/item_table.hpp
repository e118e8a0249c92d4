#pragma once

#include <algorithm>

#include "events/constraints.hpp"
#include "sequences/key_columns.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// What evaluating one item gives its container.
struct evaluated_item {
    position start;
    std::span<item_key const> keys = {};
    std::span<link_result const> results = {};
    bool is_unread = false; ///< Some of it is not JSON, so it has no keys.
};

/// A row for each item of a range. An item that passed, and has no keys, is only counted.
class item_table {
public:
    std::size_t count = 0;
    std::vector<position> starts; ///< If they are wanted.
    std::vector<at_row<link_result>> results;
    std::vector<at_row<bool>> unread;
    std::vector<digest> digests; ///< If they are wanted.
    std::vector<key_columns> keyed;
    std::uint64_t matched_slots = 0; ///< A bit for each of the first slots at which some item has a value.

    /// Empties it, for items under these constraints.
    void bind(item_constraints const& constraints) {
        wants_starts_ = constraints.wants_starts;
        wants_digests_ = constraints.wants_digest;
        keyed.resize(constraints.keyed.size());
        for (std::size_t i = 0; i < keyed.size(); ++i)
            keyed[i].bind(*constraints.keyed[i], constraints.slots);
        matched_slots = waiting_errors_ = 0;
        truncate(0);
    }

    [[nodiscard]] position start_of(std::size_t row, text_origin const& origin) const {
        return row < starts.size() ? origin.locate(starts[row]) : position{};
    }
    [[nodiscard]] bool wants_starts() const { return wants_starts_; }
    /// Whether `add_valid` can stand in for `add`.
    [[nodiscard]] bool takes_only_digests() const {
        return !wants_digests_ && std::ranges::all_of(keyed, &key_columns::takes_only_digests);
    }
    /// Adds valid items. `digest_at(row, slot)` is null where an item has nothing.
    template <class DigestAt>
    void add_valid(std::size_t added, std::span<position const> their_starts, DigestAt digest_at) {
        if (wants_starts_)
            starts.insert(starts.end(), their_starts.begin(), their_starts.end());
        for (key_columns& columns : keyed) {
            std::uint64_t matched = 0;
            columns.add_digests(added, [&](std::size_t row, std::size_t slot) {
                digest const* const found = digest_at(row, slot);
                matched |= found != nullptr && slot < 64 ? std::uint64_t{1} << slot : 0;
                return found != nullptr ? *found : hasher::absent;
            });
            matched_slots |= matched;
        }
        count += added;
    }
    void add(evaluated_item const& item, std::string_view text) {
        if (wants_starts_)
            starts.push_back(item.start);
        if (wants_digests_)
            digests.push_back(item.is_unread ? digest{} : item.keys.front().hash);
        if (item.is_unread) {
            unread.push_back({count});
            std::ranges::for_each(keyed, &key_columns::add_keyless);
        } else {
            for (key_columns& columns : keyed)
                columns.add(item.keys, text);
            for (std::size_t slot = 0; slot < item.keys.size() && slot < 64; ++slot)
                matched_slots |= item.keys[slot].kind != kind::none ? std::uint64_t{1} << slot : 0;
        }
        for (link_result const& result : item.results)
            add_result(0, result);
        ++count;
    }
    void add_result(std::size_t rows_ahead, link_result const& result) {
        results.push_back({count + rows_ahead, result});
        waiting_errors_ += result.unsent ? result.unsent->held.size() : 0;
    }
    void append(item_table const& more, text_origin const& origin) {
        for (position const& start : more.starts)
            starts.push_back(origin.locate(start));
        append_rows(results, more.results, count);
        append_rows(unread, more.unread, count);
        digests.insert(digests.end(), more.digests.begin(), more.digests.end());
        for (std::size_t i = 0; i < keyed.size(); ++i)
            keyed[i].append(more.keyed[i]);
        matched_slots |= more.matched_slots;
        count += more.count;
    }
    void truncate(std::size_t rows) {
        count = rows;
        starts.resize(wants_starts_ ? rows : 0);
        digests.resize(wants_digests_ ? rows : 0);
        truncate_rows(results, rows);
        truncate_rows(unread, rows);
        for (key_columns& columns : keyed)
            columns.truncate(rows);
    }
    /// Sorts the digests by partition on the worker, which spares the merging thread that work.
    void partition_digests() {
        for (key_columns& columns : keyed)
            std::ranges::for_each(columns.unique, &digest_column::partition);
    }

    /// Whether a row from this one on has errors that still wait on an alternative.
    [[nodiscard]] bool has_unsent_from(std::size_t row) const {
        return std::any_of(first_from_row(results, row), results.end(),
                           [](at_row<link_result> const& listed) { return listed.value.unsent != nullptr; });
    }
    [[nodiscard]] std::size_t key_count() const { return keyed.empty() ? 0 : count; }
    [[nodiscard]] std::size_t memory() const {
        std::size_t bytes = starts.size() * sizeof(position) + results.size() * sizeof(at_row<link_result>) +
                            digests.size() * sizeof(digest);
        bytes += waiting_errors_ * 2 * sizeof(pending_error);
        for (key_columns const& columns : keyed)
            bytes += columns.memory();
        return bytes;
    }

private:
    std::uint64_t waiting_errors_ = 0;
    bool wants_starts_ = false;
    bool wants_digests_ = false;
};

} // namespace sluice::detail
