#pragma once
// What the whole-array rules need to know of each item. The fast lane or the event engine fills that in as
// the item passes.

#include <span>
#include <vector>

#include "schema/node.hpp"
#include "value/hashing.hpp"

namespace sluice::detail {

/// A place inside each item, whose value a rule needs.
struct key_slot {
    json_pointer const* pointer;
    bool wants_digest = false;
    bool wants_text = false;

    friend bool operator==(key_slot const&, key_slot const&) = default;
};

/// What one item has at a slot.
struct item_key {
    kind_set kind = kind::none; ///< None if the item has no value there. All numbers count as one kind.
    digest hash;
    std::string_view text; ///< A string's value or a number's lexeme.
};

/// The pointer to the item itself.
inline json_pointer const whole_item;

inline std::size_t slot_of(std::vector<key_slot> const& slots, json_pointer const& pointer) {
    auto const is_same = [&](key_slot const& slot) { return slot.pointer->text == pointer.text; };
    return static_cast<std::size_t>(std::ranges::find_if(slots, is_same) - slots.begin());
}

inline void add_slot(std::vector<key_slot>& slots, key_slot needed) {
    std::size_t const index = slot_of(slots, *needed.pointer);
    if (index == slots.size())
        slots.push_back(needed);
    slots[index].wants_digest = slots[index].wants_digest || needed.wants_digest;
    slots[index].wants_text = slots[index].wants_text || needed.wants_text;
}

/// What an item has at one specifier of `ordering`.
struct sort_key {
    kind_set kind = kind::none;
    std::string_view text;
};

/// Where a uniqueness rule's key stands among an item's keys.
class unique_key {
public:
    void bind(unique_rule const& rule, std::vector<key_slot> const& slots);
    [[nodiscard]] unique_rule const& rule() const { return *rule_; }

    /// Whether the key is the value at one slot, and so neither compound nor a function's.
    [[nodiscard]] bool is_one_slot() const { return slots_.size() == 1; }
    [[nodiscard]] std::size_t first_slot() const { return slots_.front(); }

    /// `text` is the item's, if the rule has a key function. If that throws, `failure` gets the cause.
    [[nodiscard]] std::optional<digest> of(std::span<item_key const> keys, std::string_view text,
                                           std::string& failure) const {
        if (is_one_slot() && keys[first_slot()].kind != kind::none) [[likely]]
            return keys[first_slot()].hash;
        return slots_.empty() ? by_function(text, failure) : compound(keys);
    }

private:
    [[nodiscard]] digest compound(std::span<item_key const> keys) const;
    [[nodiscard]] std::optional<digest> by_function(std::string_view text, std::string& failure) const;

    unique_rule const* rule_ = nullptr;
    std::vector<std::size_t> slots_;
};

inline void bind_ordering(std::vector<std::size_t>& out, array_rules const& rules,
                          std::vector<key_slot> const& slots) {
    out.clear();
    for (order_specifier const& specifier : rules.ordering)
        out.push_back(slot_of(slots, specifier.by));
}

inline void add_slots(std::vector<key_slot>& slots, array_rules const& rules) {
    for (unique_rule const& rule : rules.unique)
        for (json_pointer const& pointer : rule.key)
            add_slot(slots, {.pointer = &pointer, .wants_digest = true});
    for (order_specifier const& specifier : rules.ordering)
        add_slot(slots, {.pointer = &specifier.by, .wants_text = true});
}

} // namespace sluice::detail
