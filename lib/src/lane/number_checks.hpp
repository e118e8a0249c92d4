#pragma once
// How a kernel checks numbers and literals.

#include "lane/strings.hpp"

namespace sluice::detail::SLUICE_TARGET {

template <class Summary>
[[gnu::always_inline]] inline walked check_literal(shape const& wanted, char const* at, Summary& summary) {
    struct lexeme {
        std::uint64_t word;
        std::uint64_t mask;
    };
    // `false`, `null` and `true`, and one that nothing matches.
    static constexpr std::array<lexeme, 4> lexemes{
        {{0x65736C6166, 0xFFFFFFFFFF}, {0x6C6C756E, 0xFFFFFFFF}, {0x65757274, 0xFFFFFFFF}, {1, 0}}};
    std::size_t const number = literal_number(*at);
    if ((load_word(at) & lexemes[number].mask) != lexemes[number].word) [[unlikely]]
        return {};
    summary.literal(*at);
    if (wanted.literals[number] != verdict::passed) [[unlikely]]
        return walked::of(wanted.literals[number]);
    return walked::pass(at + (number == 0 ? 5 : 4));
}

/// Most numbers pass by their count of digits and the first few; see numbers.hpp.
template <class Summary>
[[gnu::always_inline]] inline walked check_number(shape const& wanted, char const* at,
                                                  read_limits const& limits, Summary& summary) {
    std::size_t const sign = *at == '-' ? 1 : 0;
    std::uint64_t const others = ~(narrow_block{at}.digits() >> sign);
    char const* const digits = at + sign;
    std::size_t const whole = first_bit(others);
    number_shape::digit_keys const& valid = wanted.numbers.always_valid[2 * sign + (*digits == '0' ? 1 : 0)];
    std::uint64_t const key = digits_key(digits, whole);
    char const* end = digits + whole;
    std::size_t fraction = 0;
    bool passes = false;
    if (*end == '.') {
        fraction = first_bit(others >> (whole + 1));
        end += 1 + fraction;
        passes =
            valid.decimals.holds(key) && fraction - 1 < wanted.numbers.max_fraction_digits && end - at < 32;
    } else {
        passes = valid.integers.holds(key);
    }
    if (passes && (*end | ' ') != 'e') [[likely]] {
        summary.number({digits, whole, fraction, sign != 0});
        return walked::pass(end);
    }
    walked const found = judge_number(wanted, at, whole, end, limits.number_size);
    if (found.has_passed())
        summary.any_number(text_between(at, found.end));
    return found;
}

} // namespace sluice::detail::SLUICE_TARGET
