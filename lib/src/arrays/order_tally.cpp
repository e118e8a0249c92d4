#include "arrays/order_tally.hpp"

namespace sluice::detail {
namespace {

std::weak_ordering compare_numbers(std::string_view left, std::string_view right) {
    // Counters and timestamps need no parsing.
    auto const is_plain = [](std::string_view text) {
        return std::ranges::all_of(text, [](char c) { return is_digit(c); });
    };
    if (left.size() == right.size() && is_plain(left) && is_plain(right))
        return left.compare(right) <=> 0;
    return decimal::parse(left) <=> decimal::parse(right);
}

} // namespace

void order_tally::begin(std::span<order_specifier const> specifiers, std::vector<key_slot> const& slots) {
    columns_.clear();
    last_index_.reset();
    for (order_specifier const& specifier : specifiers)
        columns_.push_back({&specifier, slot_of(slots, specifier.by)});
}

std::optional<complaint> order_tally::check_type(column& by, item_key const& key, std::uint64_t index) {
    bool const is_open = by.kinds == (kind::number | kind::string);
    if ((key.kind & by.kinds) != 0) {
        by.first_index = is_open ? index : by.first_index;
        by.kinds = key.kind == kind::string ? kind::string : kind::number;
        return std::nullopt;
    }
    complaint found =
        unusable_sort_key(*by.specifier, is_open ? "number or string" : type_name_of(by.kinds), key.kind);
    if ((key.kind & (kind::number | kind::string)) != 0)
        found.indices.push_back(by.first_index);
    found.indices.push_back(index);
    return found;
}

order_tally::column const* order_tally::broken_column(std::span<item_key const> keys) const {
    for (column const& by : columns_) {
        std::string_view const text = keys[by.slot].text;
        std::weak_ordering const order = by.kinds == kind::string
                                             ? by.specifier->strings.compare(by.text, text)
                                             : compare_numbers(by.text, text);
        if (std::is_neq(order))
            return std::is_gt(order) == by.specifier->descending ? nullptr : &by;
    }
    return nullptr;
}

bool order_tally::allows(std::span<item_key const> keys) const {
    return last_index_ &&
           std::ranges::all_of(columns_,
                               [&](column const& by) { return (keys[by.slot].kind & by.kinds) != 0; }) &&
           broken_column(keys) == nullptr;
}

void order_tally::remember(std::span<item_key const> keys, std::uint64_t index) {
    for (column& by : columns_)
        by.text = keys[by.slot].text;
    last_index_ = index;
}

std::optional<complaint> order_tally::take(std::span<item_key const> keys, std::uint64_t index) {
    for (column& by : columns_)
        if (auto found = check_type(by, keys[by.slot], index))
            return found;
    std::optional<complaint> found;
    if (column const* const by = last_index_ ? broken_column(keys) : nullptr) {
        item_key const& key = keys[by->slot];
        found = out_of_order(*by->specifier, spelling_of({key.kind, by->text}),
                             spelling_of({key.kind, key.text}));
        found->indices = {*last_index_, index};
    }
    remember(keys, index);
    return found;
}

} // namespace sluice::detail
