#include "value/decimal.hpp"

#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

std::int64_t parse_exponent(std::string_view text) {
    std::int64_t exponent = 0;
    for (char const c : text)
        if (is_digit(c))
            exponent = exponent * 10 + (c - '0');
    return text.front() == '-' ? -exponent : exponent;
}

std::strong_ordering compare_sizes(decimal const& left, decimal const& right) {
    if (left.is_zero() || right.is_zero())
        return left.head <=> right.head;
    if (left.magnitude != right.magnitude)
        return left.magnitude <=> right.magnitude;
    if (left.head != right.head)
        return left.head <=> right.head;
    return left.tail.compare(right.tail) <=> 0;
}

} // namespace

decimal decimal::parse(std::string_view text) {
    decimal result;
    bool const minus = text.front() == '-';
    std::uint64_t head = 0;
    std::int64_t significant = 0;
    std::int64_t after_point = 0;
    std::int64_t exponent = 0;
    bool past_point = false;
    for (std::size_t at = minus ? 1 : 0; at < text.size(); ++at) {
        char const c = text[at];
        if (is_digit(c)) {
            if (significant < head_digits)
                head = head * 10 + static_cast<unsigned>(c - '0');
            else
                result.tail += c;
            significant += head != 0 ? 1 : 0;
            after_point += past_point ? 1 : 0;
        } else if (c == '.') {
            past_point = true;
        } else {
            exponent = parse_exponent(text.substr(at + 1));
            break;
        }
    }
    if (head == 0)
        return result;
    if (significant <= head_digits)
        head *= powers_of_ten[static_cast<std::size_t>(head_digits - significant)];
    else
        result.tail.erase(result.tail.find_last_not_of('0') + 1);
    result.head = head;
    result.magnitude = significant - after_point + exponent;
    result.negative = minus;
    return result;
}

bool decimal::is_integer() const {
    if (is_zero() || magnitude >= head_digits + std::ssize(tail))
        return true;
    return tail.empty() && magnitude > 0 &&
           head % powers_of_ten[static_cast<std::size_t>(head_digits - magnitude)] == 0;
}

std::optional<std::uint64_t> decimal::whole_part() const {
    if (magnitude > head_digits)
        return std::nullopt;
    return magnitude <= 0 ? 0 : head / powers_of_ten[static_cast<std::size_t>(head_digits - magnitude)];
}

std::strong_ordering operator<=>(decimal const& left, decimal const& right) {
    if (left.negative != right.negative)
        return left.negative ? std::strong_ordering::less : std::strong_ordering::greater;
    return left.negative ? compare_sizes(right, left) : compare_sizes(left, right); // NOLINT(*-argument)
}

} // namespace sluice::detail
