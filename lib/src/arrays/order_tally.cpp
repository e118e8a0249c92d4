#include "arrays/order_tally.hpp"

namespace sluice::detail {
namespace {

std::weak_ordering compare_numbers(std::string_view left, std::string_view right) {
    // Counters and timestamps need no parsing.
    auto const is_plain = [](std::string_view text) {
        if (text.size() < 8)
            return std::ranges::all_of(text, [](char c) { return is_digit(c); });
        std::uint64_t others = 0; // Of the bytes in a number, only digits have the bit 0x10.
        for (std::size_t at = 0; at < text.size(); at += 8)
            others |= ~load_word(text.data() + std::min(at, text.size() - 8));
        return (others & in_every_byte(0x10)) == 0;
    };
    if (left.size() == right.size() && is_plain(left) && is_plain(right))
        return left.compare(right) <=> 0;
    return decimal::parse(left) <=> decimal::parse(right);
}

/// The specifier by which the later item is out of order, or null.
order_specifier const* broken_specifier(std::span<order_specifier const> specifiers,
                                        std::span<sort_key const> earlier, std::span<sort_key const> later) {
    for (std::size_t i = 0; i < specifiers.size(); ++i) {
        std::weak_ordering const order = later[i].kind == kind::string
                                             ? specifiers[i].strings.compare(earlier[i].text, later[i].text)
                                             : compare_numbers(earlier[i].text, later[i].text);
        if (std::is_neq(order))
            return std::is_gt(order) == specifiers[i].descending ? nullptr : &specifiers[i];
    }
    return nullptr;
}

/// Every number counts as one type. None if the key cannot be ordered.
kind_set sortable_kinds(sort_key const& key) {
    return (key.kind & kind::number) != 0 ? kind::number : key.kind & kind::string;
}

} // namespace

bool follows_in_order(std::span<order_specifier const> specifiers, std::span<sort_key const> earlier,
                      std::span<sort_key const> later) {
    for (std::size_t i = 0; i < specifiers.size(); ++i)
        if ((sortable_kinds(earlier[i]) & later[i].kind) == 0)
            return false;
    return broken_specifier(specifiers, earlier, later) == nullptr;
}

void order_tally::begin(std::span<order_specifier const> specifiers) {
    specifiers_ = specifiers;
    columns_.assign(specifiers.size(), {});
    last_.resize(specifiers.size());
    last_index_.reset();
}

std::optional<violation> order_tally::check_type(std::size_t which, sort_key const& key,
                                                 std::uint64_t index) {
    column& by = columns_[which];
    bool const is_open = by.kinds == (kind::number | kind::string);
    if ((key.kind & by.kinds) != 0) {
        by.first_index = is_open ? index : by.first_index;
        by.kinds = sortable_kinds(key);
        return std::nullopt;
    }
    violation found = unusable_sort_key(specifiers_[which],
                                        is_open ? "number or string" : type_name_of(by.kinds), key.kind);
    if (sortable_kinds(key) != kind::none)
        found.indices.push_back(by.first_index);
    found.indices.push_back(index);
    return found;
}

void order_tally::remember(std::span<sort_key const> keys, std::uint64_t index) {
    for (std::size_t i = 0; i < columns_.size(); ++i)
        last_[i] = {keys[i].kind, columns_[i].text.assign(keys[i].text)};
    last_index_ = index;
}

std::optional<violation> order_tally::take(std::span<sort_key const> keys, std::uint64_t index) {
    for (std::size_t i = 0; i < columns_.size(); ++i)
        if (auto found = check_type(i, keys[i], index))
            return found;
    std::optional<violation> found;
    if (order_specifier const* const by =
            last_index_ ? broken_specifier(specifiers_, last_, keys) : nullptr) {
        auto const which = static_cast<std::size_t>(by - specifiers_.data());
        found = out_of_order(*by, spelling_of({keys[which].kind, last_[which].text}),
                             spelling_of({keys[which].kind, keys[which].text}));
        found->indices = {*last_index_, index};
    }
    remember(keys, index);
    return found;
}

} // namespace sluice::detail
