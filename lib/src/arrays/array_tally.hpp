#pragma once

#include "arrays/order_tally.hpp"
#include "arrays/unique_tally.hpp"

namespace sluice::detail {

/// One schema's uniqueness and ordering rules, over one array. It can be begun again for another.
class array_tally {
public:
    explicit array_tally(resources const& allowed) : resources_{allowed} {}

    /// Adds the slots that the rules need.
    void begin(array_rules const& rules, std::vector<key_slot>& slots);
    [[nodiscard]] bool has_spilled() const;

    /// Adds what is wrong with the item to `found`. Only a key function needs its `text`.
    void take(std::span<item_key const> keys, occurrence const& item, std::string_view text,
              std::vector<violation>& found);
    /// For `uniqueItems` alone: takes the item only if there is nothing to say of it, now or later.
    bool try_take(digest item, std::uint64_t index) { return unique_.front()->seen.try_add(item, index); }

    // The same for runs of items. `index` is that of the item at `row`.

    /// Does the bulk of the work for consecutive runs, every row of which is then skipped or taken.
    void insert_ahead(std::span<key_columns* const> runs, std::uint64_t first_index);
    /// The first row from `row` on that must be taken, or `limit`.
    [[nodiscard]] std::size_t next_notable_row(key_columns const& run, std::size_t row, std::uint64_t index,
                                               std::size_t limit) const;
    /// This row, and those before it, are not notable.
    void skip_through(key_columns const& run, std::size_t row, std::uint64_t index);
    void take(key_columns const& run, std::size_t row, occurrence const& item, std::vector<violation>& found);

    /// Reports the duplicates that went to disk, and gives the memory back.
    void finish(std::function<void(violation, occurrence const&)> const& on_duplicate);
    void clear();

private:
    struct uniqueness {
        explicit uniqueness(resources const& allowed) : seen{allowed} {}

        unique_key key;
        unique_tally seen;
    };

    [[nodiscard]] std::span<std::unique_ptr<uniqueness> const> in_use() const {
        return {unique_.data(), unique_count_};
    }
    void take_sort_keys(std::uint64_t index, std::vector<violation>& found);

    resources const& resources_;
    std::vector<std::unique_ptr<uniqueness>> unique_;
    std::size_t unique_count_ = 0;
    order_tally order_;
    std::vector<std::size_t> sort_slots_;
    std::vector<sort_key> sort_keys_;
};

} // namespace sluice::detail
