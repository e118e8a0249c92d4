#pragma once
// The lane judges a number in the first of three ways that can pass it:
//
//     by its count of digits and the first few    1234 under maximum 5000                  `check_number`
//     as a listed number or a multiple            404 in an enum, 35 under multipleOf 5    `judge_number`
//     exactly, as a `decimal`                     5e3, and any that fails                  `judge_number`
//
// Without the first, numbers between bounds take up to three times as long. So do integers under `enum` or
// `multipleOf` without the second.

#include "lane/scan.hpp"

namespace sluice::detail {

/// A number without an exponent. Eight bytes can be read past it.
struct plain_number {
    char const* digits;
    std::size_t whole;
    std::size_t fraction;
    bool is_negative;

    [[nodiscard]] char const* end() const { return digits + whole + (fraction != 0 ? 1 + fraction : 0); }
    [[nodiscard]] bool is_short() const { return whole + fraction <= head_digits; }

    [[gnu::always_inline]] static std::uint64_t value_of(char const* digits, std::size_t count) {
        std::uint64_t value = 0;
        for (; count > 8; count -= 8, digits += 8)
            value = (value + value_of_digits(digits, 8)) * powers_of_ten[std::min<std::size_t>(count - 8, 8)];
        return value + value_of_digits(digits, count);
    }

    /// Requires `is_short()`.
    [[nodiscard, gnu::always_inline]] decimal to_decimal() const {
        std::uint64_t all = value_of(digits, whole);
        if (fraction != 0)
            all = all * powers_of_ten[fraction] + value_of(digits + whole + 1, fraction);
        std::size_t size = whole + fraction;
        auto magnitude = static_cast<std::int64_t>(whole);
        if (*digits == '0') [[unlikely]] {
            if (all == 0)
                return {};
            for (; all < powers_of_ten[size - 1]; --size)
                --magnitude;
        }
        return {all * powers_of_ten[head_digits - size], magnitude, is_negative, {}};
    }
};

/// The number that `text` starts with. Empty if there is none, or it is past a limit.
std::string_view number_at(char const* text, std::uint64_t max_size);

/// Checks the text at `at`, which may be malformed. It has that many digits before any point, and they and
/// the fraction stop at `end`, as far as 32 bytes show.
walked judge_number(shape const& wanted, char const* at, std::size_t whole, char const* end,
                    std::uint64_t max_size);

} // namespace sluice::detail
