#pragma once

#include "arrays/order_tally.hpp"
#include "arrays/unique_tally.hpp"

namespace sluice::detail {

/// One schema's uniqueness and ordering rules, over one array. It can be begun again for another.
class array_tally {
public:
    explicit array_tally(resources const& room) : room_{room} {}

    /// Adds the slots that the rules need.
    void begin(array_rules const& rules, std::vector<key_slot>& slots);

    /// Whether `take` needs each item's text.
    [[nodiscard]] bool needs_text() const { return needs_text_; }
    [[nodiscard]] bool has_spilled() const;

    void prefetch(std::span<item_key const> keys) const;

    /// Adds what is wrong with the item to `found`.
    void take(std::span<item_key const> keys, sighting const& item, std::string_view text,
              std::vector<complaint>& found);

    /// Takes the leading items of which there is nothing to say, now or later, and returns how many. Its own
    /// keys start at `first_slot` in each row.
    std::size_t take_sound(key_rows items, std::size_t first_slot, std::uint64_t first_index);

    /// Reports the duplicates that went to disk, and gives the memory back.
    void finish(std::function<void(complaint, sighting const&)> const& on_duplicate);
    void clear();

private:
    struct uniqueness {
        explicit uniqueness(resources const& room) : seen{room} {}

        [[nodiscard]] digest key_of(std::span<item_key const> keys) const;

        unique_rule const* rule = nullptr;
        std::vector<std::size_t> slots;
        unique_tally seen;
    };

    [[nodiscard]] std::span<std::unique_ptr<uniqueness> const> in_use() const {
        return {unique_.data(), unique_count_};
    }

    resources const& room_;
    std::vector<std::unique_ptr<uniqueness>> unique_;
    std::size_t unique_count_ = 0;
    order_tally order_;
    bool has_order_ = false;
    bool needs_text_ = false;
};

} // namespace sluice::detail
