#pragma once
// What the whole-array rules need to know of each item. Either engine fills it in as the item passes.

#include <span>
#include <vector>

#include "schema/node.hpp"
#include "value/hashing.hpp"

namespace sluice::detail {

/// A place inside each item.
struct key_slot {
    json_pointer const* pointer;
    bool wants_digest = false;
    bool wants_text = false;

    friend bool operator==(key_slot const&, key_slot const&) = default;
};

/// What one item has at a slot.
struct item_key {
    kind_set kind = kind::none; ///< None if it has nothing there. The kinds of number are not told apart.
    digest hash;
    std::string_view text; ///< A string's value or a number's spelling.
};

/// The keys of items in a row: `width` for each.
struct key_rows {
    item_key const* first = nullptr;
    std::size_t width = 0;
    std::size_t count = 0;

    [[nodiscard]] std::span<item_key const> operator[](std::size_t row) const {
        return {first + row * width, width};
    }
    [[nodiscard]] key_rows from(std::size_t row) const { return {first + row * width, width, count - row}; }
};

/// How many items ahead a table's memory is asked for.
inline constexpr std::size_t prefetch_lead = 16;

/// The pointer to the item itself.
inline json_pointer const whole_item;

inline std::size_t slot_of(std::vector<key_slot> const& slots, json_pointer const& pointer) {
    return static_cast<std::size_t>(
        std::ranges::find_if(slots,
                             [&](key_slot const& slot) { return slot.pointer->text == pointer.text; }) -
        slots.begin());
}

inline void add_slot(std::vector<key_slot>& slots, key_slot wanted) {
    std::size_t const index = slot_of(slots, *wanted.pointer);
    if (index == slots.size())
        slots.push_back(wanted);
    slots[index].wants_digest = slots[index].wants_digest || wanted.wants_digest;
    slots[index].wants_text = slots[index].wants_text || wanted.wants_text;
}

inline void add_slots(std::vector<key_slot>& slots, array_rules const& rules) {
    for (unique_rule const& rule : rules.unique)
        for (json_pointer const& pointer : rule.key)
            add_slot(slots, {.pointer = &pointer, .wants_digest = true});
    for (order_specifier const& specifier : rules.ordering)
        add_slot(slots, {.pointer = &specifier.by, .wants_text = true});
}

} // namespace sluice::detail
