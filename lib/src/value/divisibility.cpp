// With a and b not divisible by ten, a × 10^e is a multiple of b × 10^f exactly when e ≥ f and b divides
// a × 10^(e − f). Powers of ten past b's count of twos and fives change nothing, so the exponent's size
// costs no time.

#include <algorithm>

#include <boost/multiprecision/cpp_int.hpp>

#include "value/decimal.hpp"

namespace sluice::detail {
namespace {

using big_integer = boost::multiprecision::cpp_int;
__extension__ using double_word = unsigned __int128;

/// The number as DIGITS × 10^exponent, where DIGITS is `head` and then `tail`, and ends in no zero.
struct scaled {
    std::uint64_t head;
    std::string_view tail;
    std::int64_t exponent;

    explicit scaled(decimal const& number)
        : head{number.head}, tail{number.tail}, exponent{number.magnitude - head_digits - std::ssize(tail)} {
        if (!tail.empty())
            return;
        for (std::size_t const zeros : {16U, 8U, 4U, 2U, 1U}) {
            if (head % powers_of_ten[zeros] == 0) {
                head /= powers_of_ten[zeros];
                exponent += static_cast<std::int64_t>(zeros);
            }
        }
    }
};

/// Feeds `digits` to `take` in word-sized groups, as a scale and a value.
template <class Take>
void for_each_group(std::string_view digits, Take take) {
    while (!digits.empty()) {
        std::string_view const group = digits.substr(0, head_digits);
        std::uint64_t value = 0;
        for (char const c : group)
            value = value * 10 + static_cast<unsigned>(c - '0');
        take(powers_of_ten[group.size()], value);
        digits.remove_prefix(group.size());
    }
}

template <class Integer>
bool divides(Integer const& divisor, scaled const& number, std::int64_t zeros) {
    Integer remainder = 0;
    auto const shift_in = [&](std::uint64_t scale, std::uint64_t value) {
        remainder *= scale;
        remainder += value;
        remainder %= divisor;
    };
    shift_in(1, number.head);
    for_each_group(number.tail, shift_in);
    for (; zeros > 0 && remainder != 0; zeros -= head_digits) {
        auto const count = static_cast<std::size_t>(std::min<std::int64_t>(zeros, head_digits));
        shift_in(powers_of_ten[count], 0);
    }
    return remainder == 0;
}

} // namespace

bool decimal::is_multiple_of(decimal const& divisor) const {
    if (is_zero())
        return true;
    scaled const a{*this};
    scaled const b{divisor};
    if (a.exponent < b.exponent)
        return false;
    auto const useful_zeros = 4 * (head_digits + std::ssize(b.tail));
    std::int64_t const zeros = std::min(a.exponent - b.exponent, useful_zeros);
    if (b.tail.empty())
        return b.head == 1 || divides(double_word{b.head}, a, zeros);
    big_integer whole{b.head};
    for_each_group(b.tail, [&](std::uint64_t scale, std::uint64_t value) {
        whole *= scale;
        whole += value;
    });
    return divides(whole, a, zeros);
}

} // namespace sluice::detail
