#include "sequences/order_checker.hpp"

namespace sluice::detail {
namespace {

/// Compares two numbers without parsing them, if both are only digits and equally long, as counters and
/// timestamps are. Otherwise returns nothing.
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

/// The kinds that a key can be compared with: all numbers, or strings, or none.
kind_set sortable_kinds(sort_key const& key) {
    return (key.kind & kind::number) != 0 ? kind::number : key.kind & kind::string;
}

} // namespace

bool order_comparison::take(order_specifier const& specifier, sort_key const& earlier,
                            sort_key const& later) {
    if ((sortable_kinds(earlier) & later.kind) == 0)
        return false;
    if (std::is_eq(order_)) {
        auto const quick =
            later.kind != kind::string ? compare_digits(earlier.text, later.text) : std::nullopt;
        order_ = quick ? *quick : compare_values(specifier, earlier, later);
        order_ = specifier.descending ? 0 <=> order_ : order_;
    }
    return std::is_lteq(order_);
}

void order_checker::begin(node const& schema) {
    schema_ = &schema;
    columns_.assign(schema.array.ordering.size(), {});
    last_.resize(columns_.size());
    last_index_.reset();
}

void order_checker::remember(std::span<sort_key const> keys, std::uint64_t index) {
    for (std::size_t i = 0; i < columns_.size(); ++i)
        last_[i] = {keys[i].kind, columns_[i].text.assign(keys[i].text)};
    last_index_ = index;
}

std::optional<rule_error> order_checker::take(std::span<sort_key const> keys, std::uint64_t index,
                                              error_factory const& errors) {
    std::vector<order_specifier> const& specifiers = schema_->array.ordering;
    std::optional<rule_error> found;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
        column& by = columns_[i];
        if ((keys[i].kind & by.kinds) == 0) {
            error_head& head =
                found.emplace(errors.unusable_sort_key(*schema_, specifiers[i], by.kinds, keys[i].kind)).head;
            if (sortable_kinds(keys[i]) != kind::none)
                head.indices[head.index_count++] = by.first_index;
            head.indices[head.index_count++] = index;
            return found;
        }
        by.first_index = by.kinds == (kind::number | kind::string) ? index : by.first_index;
        by.kinds = sortable_kinds(keys[i]);
    }
    order_comparison neighbours;
    for (std::size_t i = 0; i < columns_.size() && last_index_ && !found; ++i) {
        if (!neighbours.take(specifiers[i], last_[i], keys[i])) {
            found = errors.out_of_order(*schema_, specifiers[i], {keys[i].kind, last_[i].text},
                                        {keys[i].kind, keys[i].text});
            found->head.indices = {*last_index_, index};
            found->head.index_count = 2;
        }
    }
    remember(keys, index);
    return found;
}

} // namespace sluice::detail
