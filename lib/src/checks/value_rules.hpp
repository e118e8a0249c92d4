#pragma once
// The rules that judge one value alone. Both engines ask here.

#include <memory>
#include <string>

#include "checks/keyword.hpp"
#include "checks/value_set.hpp"
#include "formats/format.hpp"
#include "patterns/pattern.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// How many items, members, matches or characters there may be. Whatever counts one of these asks here.
struct count_bounds {
    std::uint64_t min = 0;
    std::uint64_t max = unbounded;

    [[nodiscard]] constexpr bool is_open() const { return min == 0 && max == unbounded; }
    [[nodiscard]] constexpr bool has_max() const { return max != unbounded; }
    [[nodiscard]] constexpr bool is_too_few(std::uint64_t count) const { return count < min; }
    [[nodiscard]] constexpr bool is_too_many(std::uint64_t count) const { return count > max; }
    [[nodiscard]] constexpr bool holds(std::uint64_t count) const { return count >= min && count <= max; }

    /// How many may follow `count` others before the first one too many, which gets the error. That is
    /// unbounded once it has come.
    [[nodiscard]] constexpr std::uint64_t room_after(std::uint64_t count) const {
        return is_too_many(count) ? unbounded : max - count;
    }
    /// Whether the one at this index is the first one too many.
    [[nodiscard]] constexpr bool is_surplus(std::uint64_t index) const { return index == max; }

    constexpr void narrow(count_bounds other) {
        *this = {std::max(min, other.min), std::min(max, other.max)};
    }
};

/// One bit for each keyword up to `format`.
using keyword_set = std::uint32_t;

constexpr keyword_set bit_of(keyword word) {
    return keyword_set{1} << static_cast<unsigned>(word);
}

/// Stands in place of the pattern's bit when the match ran away.
inline constexpr keyword_set runaway_pattern = keyword_set{1} << 31U;

constexpr verdict verdict_on(keyword_set broken) {
    return broken == runaway_pattern ? verdict::unknown : verdict_of(broken == 0);
}

/// Every number between these two integers passes some rules, so it need not be converted to be judged.
struct safe_range {
    static constexpr std::int64_t widest = 9'000'000'000'000'000'000;
    std::int64_t lowest = -widest;
    std::int64_t highest = widest;

    static constexpr safe_range none() { return {1, 0}; }
    void narrow(safe_range other) {
        *this = {std::max(lowest, other.lowest), std::min(highest, other.highest)};
    }

    /// For a number without an exponent, by the size of its integer part.
    [[nodiscard, gnu::always_inline]] bool holds(std::uint64_t whole, bool is_negative,
                                                 bool has_fraction) const {
        std::uint64_t const sign = is_negative ? 1 : 0;
        auto const floor = static_cast<std::int64_t>(((whole + (has_fraction ? sign : 0)) ^ -sign) + sign);
        return whole <= widest && floor >= lowest && floor + (has_fraction ? 1 : 0) <= highest;
    }
};

/// A bound or a divisor.
struct number_rule {
    keyword word;
    decimal value;
    std::string lexeme;

    [[nodiscard]] bool allows(decimal const& number) const;
    /// The integers that a bound allows.
    [[nodiscard]] safe_range safe_integers() const;
};

struct set_rule {
    keyword word = keyword::enumeration;
    value_set values;
};

struct safe_numbers {
    safe_range integers; ///< For numbers written with digits alone.
    safe_range decimals;
};

struct value_rules {
    kind_set kinds = kind::any;
    std::vector<number_rule> numbers;
    std::vector<set_rule> sets;
    count_bounds length;
    std::shared_ptr<pattern const> regex;
    string_format const* format = nullptr;

    [[nodiscard]] keyword_set broken_by(scalar const& value) const {
        keyword_set broken = (kinds & value.kind) == 0 ? bit_of(keyword::type) : 0;
        if (value.kind == kind::string)
            broken |= broken_by_string(value);
        else if (value.number != nullptr)
            for (number_rule const& rule : numbers)
                broken |= rule.allows(*value.number) ? 0 : bit_of(rule.word);
        for (set_rule const& rule : sets)
            broken |= rule.values.contains(value) ? 0 : bit_of(rule.word);
        return broken;
    }

    /// The types that `type`, `enum` and `const` leave.
    [[nodiscard]] kind_set possible_kinds() const;
    [[nodiscard]] safe_numbers safe() const;
    /// How many leading bytes of a string it takes to judge it.
    [[nodiscard]] std::uint64_t needed_bytes() const;

private:
    [[nodiscard]] keyword_set broken_by_string(scalar const& value) const;
};

/// The string's length in code points.
std::uint64_t length_of(scalar const& string);

} // namespace sluice::detail
