#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sluice::detail {

/// How many digits always fit in 64 bits.
inline constexpr int head_digits = 19;

inline constexpr auto powers_of_ten = [] {
    std::array<std::uint64_t, head_digits + 1> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i)
        powers[i] = powers[i - 1] * 10;
    return powers;
}();

/// An exact number, ±0.DIGITS × 10^magnitude. Equal numbers have equal fields, whatever their lexemes.
///
///     1250, 1.25e3 and 1250.00  →  head 1250000000000000000, magnitude 4
struct decimal {
    std::uint64_t head = 0; ///< The first 19 significant digits, padded with zeros on the right.
    std::int64_t magnitude = 0;
    bool negative = false;
    std::string tail; ///< Any further digits, without trailing zeros.

    /// `text` is a well-formed JSON number whose exponent fits in 32 bits.
    static decimal parse(std::string_view text);

    [[nodiscard]] bool is_zero() const { return head == 0; }
    [[nodiscard]] bool is_integer() const;
    [[nodiscard]] bool is_multiple_of(decimal const& divisor) const;

    /// The absolute value of the integer part, if it is less than 10^19.
    [[nodiscard]] std::optional<std::uint64_t> whole_part() const;

    /// A hash that equal numbers share. It has no secret key, so an input can make it collide.
    [[nodiscard]] std::uint64_t fingerprint() const {
        return (head ^ std::hash<std::string>{}(tail)) * 31 + static_cast<std::uint64_t>(2 * magnitude) +
               (negative ? 1 : 0);
    }

    friend bool operator==(decimal const&, decimal const&) = default;
    friend std::strong_ordering operator<=>(decimal const& left, decimal const& right);
};

} // namespace sluice::detail
