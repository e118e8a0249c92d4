#include "sequences/keys.hpp"

namespace sluice::detail {

void unique_key::bind(unique_rule const& rule, std::vector<key_slot> const& slots) {
    rule_ = &rule;
    slots_.clear();
    for (json_pointer const& pointer : rule.key)
        slots_.push_back(slot_of(slots, pointer));
}

digest unique_key::compound(std::span<item_key const> keys) const {
    auto const hash_at = [&](std::size_t slot) {
        return keys[slot].kind == kind::none ? hasher::absent : keys[slot].hash;
    };
    digest key = hash_at(slots_.front());
    for (std::size_t const slot : std::span{slots_}.subspan(1))
        key = hasher::with_part(key, hash_at(slot));
    return key;
}

std::optional<digest> unique_key::by_function(std::string_view text, std::string& failure) const {
    try {
        return rule_->key_function(text);
    } catch (std::exception const& thrown) {
        failure = thrown.what();
    } catch (...) {
        failure = "the key function threw";
    }
    return std::nullopt;
}

} // namespace sluice::detail
