#include "arrays/order_tally.hpp"

namespace sluice::detail {
namespace {

/// Counters and timestamps need no parsing. Empty unless both are only digits, and equally many.
std::optional<std::weak_ordering> compare_digits(std::string_view left, std::string_view right) {
    std::size_t const size = left.size();
    if (size != right.size())
        return std::nullopt;
    if (size < 8) {
        bool const are_digits = std::ranges::all_of(left, is_digit) && std::ranges::all_of(right, is_digit);
        return are_digits ? std::optional<std::weak_ordering>{left.compare(right) <=> 0} : std::nullopt;
    }
    std::uint64_t common = UINT64_MAX; // Of the bytes in a number, only digits have the bit 0x10.
    std::weak_ordering order = std::weak_ordering::equivalent;
    for (std::size_t at = 0; at < size; at += 8) {
        std::uint64_t const one = load_word(left.data() + std::min(at, size - 8));
        std::uint64_t const other = load_word(right.data() + std::min(at, size - 8));
        common &= one & other;
        if (std::is_eq(order))
            order = __builtin_bswap64(one) <=> __builtin_bswap64(other);
    }
    return (~common & in_every_byte(0x10)) == 0 ? std::optional{order} : std::nullopt;
}

[[gnu::noinline]] std::weak_ordering compare_values(order_specifier const& specifier, sort_key const& earlier,
                                                    sort_key const& later) {
    if (later.kind == kind::string)
        return specifier.strings.compare(earlier.text, later.text);
    return decimal::parse(earlier.text) <=> decimal::parse(later.text);
}

/// The specifier by which the later item is out of order, or null.
order_specifier const* broken_specifier(std::span<order_specifier const> specifiers,
                                        std::span<sort_key const> earlier, std::span<sort_key const> later) {
    for (std::size_t i = 0; i < specifiers.size(); ++i) {
        if (std::weak_ordering const order = order_by(specifiers[i], earlier[i], later[i]);
            std::is_neq(order))
            return std::is_lt(order) ? nullptr : &specifiers[i];
    }
    return nullptr;
}

/// Every number counts as one type. None if the key cannot be ordered.
kind_set sortable_kinds(sort_key const& key) {
    return (key.kind & kind::number) != 0 ? kind::number : key.kind & kind::string;
}

} // namespace

bool are_comparable(sort_key const& earlier, sort_key const& later) {
    return (sortable_kinds(earlier) & later.kind) != 0;
}

std::weak_ordering order_by(order_specifier const& specifier, sort_key const& earlier,
                            sort_key const& later) {
    auto const quick = later.kind != kind::string ? compare_digits(earlier.text, later.text) : std::nullopt;
    std::weak_ordering const order = quick ? *quick : compare_values(specifier, earlier, later);
    return specifier.descending ? 0 <=> order : order;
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
