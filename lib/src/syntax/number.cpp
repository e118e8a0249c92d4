#include "syntax/number.hpp"

#include <algorithm>

#include "value/bytes.hpp"

namespace sluice::detail {

std::size_t number_size(std::string_view text) {
    std::size_t at = 0;
    auto const take = [&](char one, char other) {
        bool const found = at < text.size() && (text[at] == one || text[at] == other);
        at += found ? 1 : 0;
        return found;
    };
    auto const take_digits = [&] {
        std::size_t const from = at;
        at += leading_digits(text.substr(at));
        return at - from;
    };
    take('-', '-');
    std::size_t const whole = take_digits();
    if (whole == 0 || (whole > 1 && text[at - whole] == '0') || (take('.', '.') && take_digits() == 0))
        return 0;
    if (!take('e', 'E'))
        return at;
    take('+', '-');
    return take_digits() == 0 ? 0 : at;
}

bool has_huge_exponent(std::string_view number) {
    constexpr std::string_view largest = "2147483647";
    if (number.size() <= largest.size())
        return false;
    std::size_t const mark = number.find_last_of("eE");
    if (mark == std::string_view::npos)
        return false;
    std::string_view const digits =
        number.substr(std::min(number.find_first_not_of("+-0", mark + 1), number.size()));
    return digits.size() > largest.size() || (digits.size() == largest.size() && digits > largest);
}

} // namespace sluice::detail
