#include "lane/numbers.hpp"

#include "syntax/number.hpp"

namespace sluice::detail {
namespace {

walked judge_any_number(shape const& wanted, char const* at, std::uint64_t max_size) {
    std::string_view const lexeme = number_at(at, max_size);
    if (lexeme.empty())
        return {};
    decimal const value = decimal::parse(lexeme);
    return walked::of(judge_all(wanted, scalar::of_number(lexeme, value)), at + lexeme.size());
}

/// An exponent may follow `number`. Converting a word at a time saves a third on such numbers.
[[gnu::noinline]] walked judge_exactly(shape const& wanted, char const* at, plain_number const& number,
                                       std::uint64_t max_size) {
    constexpr std::ptrdiff_t max_exponent_digits = 3;
    char const* end = number.end();
    std::int64_t exponent = 0;
    if ((*end | ' ') == 'e') {
        bool const is_negative = end[1] == '-';
        char const* const digits = end + (is_negative || end[1] == '+' ? 2 : 1);
        for (end = digits; is_digit(*end) && end - digits <= max_exponent_digits; ++end)
            exponent = exponent * 10 + (is_negative ? '0' - *end : *end - '0');
        if (end == digits || end - digits > max_exponent_digits)
            return judge_any_number(wanted, at, max_size);
    }
    if (!number.is_short())
        return judge_any_number(wanted, at, max_size);
    decimal value = number.to_decimal();
    value.magnitude += value.is_zero() ? 0 : exponent;
    kind_set const type = end == number.digits + number.whole ? kind::plain_integer
                          : value.is_integer()                ? kind::other_integer
                                                              : kind::fraction;
    return walked::of(judge_all(wanted, {type, text_between(at, end), &value}), end);
}

} // namespace

std::string_view number_at(char const* text, std::uint64_t max_size) {
    char const* end = text;
    while (is_word_byte(*end))
        ++end;
    std::string_view const word = text_between(text, end);
    return word.size() <= max_size && number_size(word) == word.size() && !has_huge_exponent(word)
               ? word
               : std::string_view{};
}

walked judge_number(shape const& wanted, char const* at, std::size_t whole, char const* end,
                    std::uint64_t max_size) {
    char const* const digits = at + (*at == '-' ? 1 : 0);
    bool const has_point = end != digits + whole;
    plain_number const number{
        digits, whole, has_point ? static_cast<std::size_t>(end - digits) - whole - 1 : 0, digits != at};
    if (whole - 1 >= head_digits || (*digits == '0' && whole > 1) || (has_point && number.fraction == 0) ||
        end - at >= 32)
        return judge_any_number(wanted, at, max_size);
    if ((*end | ' ') != 'e') {
        number_shape const& quick = wanted.numbers;
        if (quick.listed && quick.listed->contains(text_between(at, end)))
            return walked::pass(end);
        if (has_point)
            return judge_exactly(wanted, at, number, max_size);
        if (quick.lists_all_integers && !number.is_negative)
            return {};
        if (std::uint64_t const size = plain_number::value_of(digits, whole);
            quick.multiples.holds(size, number.is_negative, false) && size % quick.divisor == 0)
            return walked::pass(end);
    }
    return judge_exactly(wanted, at, number, max_size);
}

} // namespace sluice::detail
