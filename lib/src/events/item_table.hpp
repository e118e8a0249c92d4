#pragma once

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
    void bind(item_constraints const& constraints);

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
    void add(evaluated_item const& item, std::string_view text);
    void add_result(std::size_t rows_ahead, link_result const& result);
    void append(item_table const& more, text_origin const& origin);
    void truncate(std::size_t rows);
    /// Does what it can of the work of looking up its keys.
    void partition_digests();

    /// Whether an error waits in it, whose place could then not be changed.
    [[nodiscard]] bool has_unsent_from(std::size_t row) const;
    [[nodiscard]] std::size_t key_count() const { return keyed.empty() ? 0 : count; }
    [[nodiscard]] std::size_t memory() const;

private:
    std::uint64_t waiting_errors_ = 0;
    bool wants_starts_ = false;
    bool wants_digests_ = false;
};

} // namespace sluice::detail
