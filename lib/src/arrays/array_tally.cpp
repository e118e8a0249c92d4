#include "arrays/array_tally.hpp"

namespace sluice::detail {
namespace {

std::optional<digest> call_key_function(unique_rule const& rule, std::string_view text, std::uint64_t index,
                                        std::vector<complaint>& found) {
    try {
        return rule.key_function(text);
    } catch (std::exception const& failure) {
        found.push_back(key_function_failed(failure.what()));
    } catch (...) {
        found.push_back(key_function_failed("the key function threw"));
    }
    found.back().indices = {index};
    return std::nullopt;
}

digest hash_of(item_key const& key) {
    return key.kind == kind::none ? hasher::instance().of_absent() : key.hash;
}

} // namespace

digest array_tally::uniqueness::key_of(std::span<item_key const> keys) const {
    digest key = hash_of(keys[slots.front()]);
    for (std::size_t i = 1; i < slots.size(); ++i)
        key = hasher::instance().with_item(key, hash_of(keys[slots[i]]));
    return key;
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
        std::optional<digest> const key = state->slots.empty()
                                              ? call_key_function(*state->rule, text, item.index, found)
                                              : state->key_of(keys);
        if (auto const first = key ? state->seen.add(*key, item) : std::nullopt)
            found.push_back(duplicate(*state->rule, *first, item.index));
    }
    if (has_order_)
        if (auto fault = order_.take(keys, item.index))
            found.push_back(std::move(*fault));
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
