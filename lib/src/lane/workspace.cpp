#include "lane/workspace.hpp"

#include "sequences/order_checker.hpp"

namespace sluice::detail {
namespace {

/// Comparing so few in pairs saves a seventh on short unique arrays.
constexpr std::size_t max_compared_in_pairs = 10;

bool has_equal_pair(auto const& values) {
    for (std::size_t i = 1; i < values.size(); ++i)
        for (std::size_t j = 0; j < i; ++j)
            if (values[i] == values[j])
                return true;
    return false;
}

} // namespace

workspace_pool::loan workspace_pool::lend(workspace* last) {
    auto const take = [](workspace& wanted) {
        return !wanted.is_lent_.exchange(true, std::memory_order_acquire);
    };
    if (last == nullptr || !take(*last)) {
        std::scoped_lock const lock{mutex_};
        auto const free = std::ranges::find_if(all_, take);
        last = free != all_.end() ? &*free : &all_.emplace_back();
    }
    last->digests.clear();
    last->sketches.clear();
    return loan{last};
}

workspace::workspace() : zeros_{map_small_pages(sizeof(prediction_tables))} {
    predictions = static_cast<prediction_tables*>(zeros_.get());
    predictions->openings.fill(predictions->first_members.predictions.data());
}

bool workspace::has_distinct_sketches(std::size_t first) {
    std::span<std::uint64_t const> const found = std::span{sketches}.subspan(first);
    if (found.size() <= max_compared_in_pairs)
        return !has_equal_pair(found);
    std::size_t const slots = std::bit_ceil(found.size() * 4);
    sketch_table_.assign(slots, 0);
    // Sketches are not keyed, so a crowded table only means that the digests must decide.
    std::size_t probes_left = 4 * found.size();
    for (std::uint64_t const sketch : found) {
        std::size_t at = (sketch * 0x9E3779B97F4A7C15ULL) >> (64 - std::countr_zero(slots));
        for (; sketch_table_[at] != 0; at = (at + 1) & (slots - 1))
            if (sketch_table_[at] == (sketch | 1U) || probes_left-- == 0)
                return false;
        sketch_table_[at] = sketch | 1U;
    }
    return true;
}

bool workspace::has_distinct_digests(std::size_t first) {
    std::span<digest> const found = std::span{digests}.subspan(first);
    if (found.size() <= max_compared_in_pairs)
        return !has_equal_pair(found);
    std::ranges::sort(found);
    return std::ranges::adjacent_find(found) == found.end();
}

bool workspace::has_distinct_keys(unique_key const& key, std::size_t slots) {
    std::size_t const base = digests.size();
    keys_.resize(slots);
    for (std::size_t first = 0; first < nested_keys.size(); first += slots) {
        for (std::size_t slot = 0; slot < slots; ++slot)
            keys_[slot] = nested_keys[first + slot].digest_only();
        digests.push_back(key.of(keys_, {}, string).value_or(digest{}));
    }
    bool const is_distinct = has_distinct_digests(base);
    digests.resize(base);
    return is_distinct;
}

bool workspace::is_in_order(bound_ordering const& rule, std::size_t slots, char const* text) {
    auto const key_at = [&](std::size_t at, std::string& scratch) {
        item_key const key = nested_keys[at].read(text, scratch);
        return sort_key{key.kind, key.text};
    };
    // A lone item is compared with itself, which tells whether its keys are usable.
    for (std::size_t first = nested_keys.size() > slots ? slots : 0; first < nested_keys.size();
         first += slots) {
        order_comparison items;
        for (std::size_t i = 0; i < rule.slots.size(); ++i)
            if (!items.take(rule.specifiers[i], key_at(first - std::min(first, slots) + rule.slots[i], name),
                            key_at(first + rule.slots[i], string)))
                return false;
    }
    return true;
}

} // namespace sluice::detail
