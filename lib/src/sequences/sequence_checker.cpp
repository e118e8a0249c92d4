#include "sequences/sequence_checker.hpp"

#include <algorithm>

namespace sluice::detail {

void sequence_checker::begin(node const& schema, std::vector<key_slot>& slots) {
    clear();
    schema_ = &schema;
    array_rules const& rules = schema.array;
    add_slots(slots, rules);
    for (unique_rule const& rule : rules.unique) {
        if (unique_count_ == unique_.size())
            unique_.push_back(std::make_unique<uniqueness>(resources_));
        unique_[unique_count_++]->key.bind(rule, slots);
    }
    bind_ordering(sort_slots_, rules, slots);
    if (!sort_slots_.empty())
        order_.begin(schema);
}

bool sequence_checker::has_spilled() const {
    return std::ranges::any_of(in_use(), [](auto const& state) { return state->seen.has_spilled(); });
}

void sequence_checker::take_sort_keys(std::uint64_t index, std::vector<rule_error>& found) {
    if (auto error = sort_slots_.empty() ? std::nullopt : order_.take(sort_keys_, index, errors_))
        found.push_back(std::move(*error));
}

std::vector<rule_error> sequence_checker::take(std::span<item_key const> keys, occurrence const& item,
                                               std::string_view text) {
    std::vector<rule_error> found;
    for (auto const& state : in_use()) {
        std::string failure;
        std::optional<digest> const key = state->key.of(keys, text, failure);
        if (!key)
            found.push_back(error_factory::key_function_failed(*schema_, failure));
        else if (auto const first = state->seen.add(*key, item))
            found.push_back(errors_.duplicate(*schema_, state->key.rule(), *first, item.index));
    }
    sort_keys_.clear();
    for (std::size_t const slot : sort_slots_)
        sort_keys_.push_back({keys[slot].kind, keys[slot].text});
    take_sort_keys(item.index, found);
    return found;
}

void sequence_checker::insert_ahead(std::span<key_columns* const> columns, std::uint64_t first_index) {
    std::vector<digest_column*> of_rule(columns.size());
    for (std::size_t i = 0; i < unique_count_; ++i) {
        std::ranges::transform(columns, of_rule.begin(), [i](key_columns* one) { return &one->unique[i]; });
        unique_[i]->seen.insert_ahead(of_rule, first_index);
    }
}

std::size_t sequence_checker::next_row_to_check(key_columns const& columns, std::size_t row,
                                                std::uint64_t index, std::size_t limit) const {
    if (!sort_slots_.empty())
        limit = order_.has_item_before(index) ? columns.next_order_break(row, limit) : row;
    for (digest_column const& column : columns.unique) {
        limit = std::min(limit, std::max(column.inserted_rows, row));
        limit = next_listed_row(column.failures, row, next_listed_row(column.repeats, row, limit));
    }
    return limit;
}

void sequence_checker::skip_through(key_columns const& columns, std::size_t row, std::uint64_t index) {
    if (sort_slots_.empty())
        return;
    columns.read_sort_keys(row, sort_keys_);
    order_.remember(sort_keys_, index);
}

std::vector<rule_error> sequence_checker::take(key_columns const& columns, std::size_t row,
                                               occurrence const& item) {
    std::vector<rule_error> found;
    constexpr std::size_t prefetch_lead = 16;
    for (std::size_t i = 0; i < unique_count_; ++i) {
        digest_column const& column = columns.unique[i];
        uniqueness& state = *unique_[i];
        std::optional<std::uint64_t> first;
        if (std::string const* const failure = listed_at_row(column.failures, row)) {
            found.push_back(error_factory::key_function_failed(*schema_, *failure));
        } else if (row >= column.inserted_rows) {
            state.seen.prefetch(column.keys[std::min(row + prefetch_lead, column.keys.size() - 1)]);
            first = state.seen.add(column.keys[row], item);
        } else if (std::uint64_t const* const known = listed_at_row(column.repeats, row)) {
            first = *known;
        }
        if (first)
            found.push_back(errors_.duplicate(*schema_, state.key.rule(), *first, item.index));
    }
    columns.read_sort_keys(row, sort_keys_);
    take_sort_keys(item.index, found);
    return found;
}

void sequence_checker::finish(error_handler const& on_duplicate) {
    for (auto const& state : in_use())
        state->seen.finish([&](std::uint64_t first, occurrence const& repeat) {
            on_duplicate(errors_.duplicate(*schema_, state->key.rule(), first, repeat.index), repeat);
        });
}

void sequence_checker::clear() {
    for (auto const& state : in_use())
        state->seen.clear();
    unique_count_ = 0;
}

} // namespace sluice::detail
