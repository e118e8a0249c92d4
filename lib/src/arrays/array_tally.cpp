#include "arrays/array_tally.hpp"

namespace sluice::detail {
namespace {

std::optional<digest> call_key_function(unique_rule const& rule, std::string_view text,
                                        std::vector<complaint>& found) {
    try {
        return rule.key_function(text);
    } catch (std::exception const& failure) {
        found.push_back(key_function_failed(failure.what()));
    } catch (...) {
        found.push_back(key_function_failed("the key function threw"));
    }

    return std::nullopt;
}

digest hash_of(item_key const& key) {
    return key.kind == kind::none ? hasher::instance().of_absent() : key.hash;
}

[[gnu::noinline]] digest compound_key(std::span<item_key const> keys, std::span<std::size_t const> slots) {
    digest key = hash_of(keys[slots.front()]);
    for (std::size_t const slot : slots.subspan(1))
        key = hasher::instance().with_item(key, hash_of(keys[slot]));
    return key;
}

} // namespace

inline digest array_tally::uniqueness::key_of(std::span<item_key const> keys) const {
    item_key const& first = keys[slots.front()];
    return slots.size() == 1 && first.kind != kind::none ? first.hash : compound_key(keys, slots);
}

void array_tally::begin(array_rules const& rules, std::vector<key_slot>& slots) {
    clear();
    add_slots(slots, rules);
    for (unique_rule const& rule : rules.unique) {
        if (unique_count_ == unique_.size())
            unique_.push_back(std::make_unique<uniqueness>(room_));
        uniqueness& state = *unique_[unique_count_++];
        state.rule = &rule;
        state.slots.clear();
        for (json_pointer const& pointer : rule.key)
            state.slots.push_back(slot_of(slots, pointer));
        needs_text_ = needs_text_ || rule.key_function;
    }
    has_order_ = !rules.ordering.empty();
    if (has_order_)
        order_.begin(rules.ordering, slots);
}

bool array_tally::has_spilled() const {
    return std::ranges::any_of(in_use(), [](auto const& state) { return state->seen.has_spilled(); });
}

void array_tally::prefetch(std::span<item_key const> keys) const {
    for (auto const& state : in_use())
        if (!state->slots.empty())
            state->seen.prefetch(state->key_of(keys));
}

void array_tally::take(std::span<item_key const> keys, sighting const& item, std::string_view text,
                       std::vector<complaint>& found) {
    for (auto const& state : in_use()) {
        std::optional<digest> const key =
            state->slots.empty() ? call_key_function(*state->rule, text, found) : state->key_of(keys);
        if (auto const first = key ? state->seen.add(*key, item) : std::nullopt)
            found.push_back(duplicate(*state->rule, *first, item.index));
    }
    if (has_order_)
        if (auto fault = order_.take(keys, item.index))
            found.push_back(std::move(*fault));
}

std::size_t array_tally::take_sound(key_rows items, std::size_t first_slot, std::uint64_t first_index) {
    if (needs_text_ || unique_count_ > 1) // An item that one table has taken cannot be taken back.
        return 0;
    uniqueness* const unique = unique_count_ != 0 ? unique_.front().get() : nullptr;
    for (std::size_t row = 0; row < items.count; ++row) {
        std::span<item_key const> const keys = items[row].subspan(first_slot);
        if (unique != nullptr && row + prefetch_lead < items.count)
            unique->seen.prefetch(unique->key_of(items[row + prefetch_lead].subspan(first_slot)));
        if ((has_order_ && !order_.allows(keys)) ||
            (unique != nullptr && !unique->seen.try_add(unique->key_of(keys), first_index + row)))
            return row;
        if (has_order_)
            order_.remember(keys, first_index + row);
    }
    return items.count;
}

void array_tally::finish(std::function<void(complaint, sighting const&)> const& on_duplicate) {
    for (auto const& state : in_use())
        state->seen.finish([&](std::uint64_t first, sighting const& repeat) {
            on_duplicate(duplicate(*state->rule, first, repeat.index), repeat);
        });
}

void array_tally::clear() {
    for (auto const& state : in_use())
        state->seen.clear();
    unique_count_ = 0;
    needs_text_ = false;
}

} // namespace sluice::detail
