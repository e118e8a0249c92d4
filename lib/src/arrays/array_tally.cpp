#include "arrays/array_tally.hpp"

#include <algorithm>

namespace sluice::detail {

void array_tally::begin(array_rules const& rules, std::vector<key_slot>& slots) {
    clear();
    add_slots(slots, rules);
    for (unique_rule const& rule : rules.unique) {
        if (unique_count_ == unique_.size())
            unique_.push_back(std::make_unique<uniqueness>(resources_));
        unique_[unique_count_++]->key.bind(rule, slots);
    }
    sort_slots_.clear();
    for (order_specifier const& specifier : rules.ordering)
        sort_slots_.push_back(slot_of(slots, specifier.by));
    if (!sort_slots_.empty())
        order_.begin(rules.ordering);
}

bool array_tally::has_spilled() const {
    return std::ranges::any_of(in_use(), [](auto const& state) { return state->seen.has_spilled(); });
}

void array_tally::take_sort_keys(std::uint64_t index, std::vector<violation>& found) {
    if (auto fault = sort_slots_.empty() ? std::nullopt : order_.take(sort_keys_, index))
        found.push_back(std::move(*fault));
}

void array_tally::take(std::span<item_key const> keys, occurrence const& item, std::string_view text,
                       std::vector<violation>& found) {
    for (auto const& state : in_use()) {
        std::string failure;
        std::optional<digest> const key = state->key.of(keys, text, failure);
        if (!key)
            found.push_back(key_function_failed(failure));
        else if (auto const first = state->seen.add(*key, item))
            found.push_back(duplicate(state->key.rule(), *first, item.index));
    }
    sort_keys_.clear();
    for (std::size_t const slot : sort_slots_)
        sort_keys_.push_back({keys[slot].kind, keys[slot].text});
    take_sort_keys(item.index, found);
}

void array_tally::insert_ahead(std::span<key_columns* const> runs, std::uint64_t first_index) {
    std::vector<digest_column*> columns(runs.size());
    for (std::size_t i = 0; i < unique_count_; ++i) {
        std::ranges::transform(runs, columns.begin(), [i](key_columns* run) { return &run->unique[i]; });
        unique_[i]->seen.insert_ahead(columns, first_index);
    }
}

std::size_t array_tally::next_notable_row(key_columns const& run, std::size_t row, std::uint64_t index,
                                          std::size_t limit) const {
    if (!sort_slots_.empty())
        limit = order_.has_item_before(index) ? run.next_order_break(row, limit) : row;
    for (digest_column const& column : run.unique) {
        limit = std::min(limit, std::max(column.inserted_rows, row));
        limit = next_listed_row(column.failures, row, next_listed_row(column.repeats, row, limit));
    }
    return limit;
}

void array_tally::skip_through(key_columns const& run, std::size_t row, std::uint64_t index) {
    if (sort_slots_.empty())
        return;
    run.read_sort_keys(row, sort_keys_);
    order_.remember(sort_keys_, index);
}

void array_tally::take(key_columns const& run, std::size_t row, occurrence const& item,
                       std::vector<violation>& found) {
    constexpr std::size_t prefetch_lead = 16;
    for (std::size_t i = 0; i < unique_count_; ++i) {
        digest_column const& column = run.unique[i];
        uniqueness& state = *unique_[i];
        std::optional<std::uint64_t> first;
        if (std::string const* const failure = listed_at_row(column.failures, row)) {
            found.push_back(key_function_failed(*failure));
        } else if (row >= column.inserted_rows) {
            state.seen.prefetch(column.keys[std::min(row + prefetch_lead, column.keys.size() - 1)]);
            first = state.seen.add(column.keys[row], item);
        } else if (std::uint64_t const* const known = listed_at_row(column.repeats, row)) {
            first = *known;
        }
        if (first)
            found.push_back(duplicate(state.key.rule(), *first, item.index));
    }
    run.read_sort_keys(row, sort_keys_);
    take_sort_keys(item.index, found);
}

void array_tally::finish(std::function<void(violation, occurrence const&)> const& on_duplicate) {
    for (auto const& state : in_use())
        state->seen.finish([&](std::uint64_t first, occurrence const& repeat) {
            on_duplicate(duplicate(state->key.rule(), first, repeat.index), repeat);
        });
}

void array_tally::clear() {
    for (auto const& state : in_use())
        state->seen.clear();
    unique_count_ = 0;
}

} // namespace sluice::detail
