#include "arrays/order_tally.hpp"

namespace sluice::detail {
namespace {

std::weak_ordering compare_numbers(std::string_view left, std::string_view right) {
    // Counters and timestamps need no parsing.
    if (left.size() == right.size() && std::ranges::all_of(left, is_digit) &&
        std::ranges::all_of(right, is_digit))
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

std::optional<complaint> order_tally::check_order(std::span<item_key const> keys, std::uint64_t index) const {
    for (column const& by : columns_) {
        item_key const& key = keys[by.slot];
        std::weak_ordering const order = by.kinds == kind::string
                                             ? by.specifier->strings.compare(by.text, key.text)
                                             : compare_numbers(by.text, key.text);
        if (std::is_eq(order))
            continue;
        if (std::is_gt(order) == by.specifier->descending)
            break;
        complaint found =
            out_of_order(*by.specifier, spelling_of({key.kind, by.text}), spelling_of({key.kind, key.text}));
        found.indices = {*last_index_, index};
        return found;
    }
    return std::nullopt;
}

std::optional<complaint> order_tally::take(std::span<item_key const> keys, std::uint64_t index) {
    for (column& by : columns_)
        if (auto found = check_type(by, keys[by.slot], index))
            return found;
    std::optional<complaint> found = last_index_ ? check_order(keys, index) : std::nullopt;
    for (column& by : columns_)
        by.text = keys[by.slot].text;
    last_index_ = index;
    return found;
}

} // namespace sluice::detail
