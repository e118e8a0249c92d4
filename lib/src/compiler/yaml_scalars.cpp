#include "compiler/yaml.hpp"

#include <algorithm>
#include <optional>

#include <boost/multiprecision/cpp_int.hpp>
#include <fmt/format.h>

#include "compiler/lookups.hpp"
#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Changing the base takes quadratic time.
constexpr std::size_t max_radix_digits = 256;
constexpr std::size_t max_exponent_digits = 9;

std::string_view take_digits(std::string_view& text) {
    std::string_view const digits = text.substr(0, leading_digits(text));
    text.remove_prefix(digits.size());
    return digits;
}

/// Removes the first character if it is one of `marks`.
bool take_mark(std::string_view& text, std::string_view marks) {
    bool const is_there = !text.empty() && is_one_of(text.front(), marks);
    text.remove_prefix(is_there ? 1 : 0);
    return is_there;
}

std::string_view without_leading_zeros(std::string_view digits) {
    std::size_t const first = digits.find_first_not_of('0');
    return first == std::string_view::npos ? "0" : digits.substr(first);
}

/// The decimal digits of a number such as `0o17` or `0xF`.
std::optional<std::string> radix_number(tree const& value) {
    int const base = value.text.starts_with("0x") ? 16 : 8;
    if (value.text.size() < 3 || (base == 8 && !value.text.starts_with("0o")))
        return std::nullopt;
    std::string_view const digits = std::string_view{value.text}.substr(2);
    if (!std::ranges::all_of(digits, [&](char c) { return hex_value(c) >= 0 && hex_value(c) < base; }))
        return std::nullopt;
    if (digits.size() > max_radix_digits)
        throw yaml_error{fmt::format("an octal or hexadecimal number has over {} digits", max_radix_digits),
                         value.start};
    return boost::multiprecision::cpp_int{(base == 16 ? "0x" : "0") + std::string{digits}}.str();
}

/// The JSON lexeme of a decimal number. Unlike JSON, YAML allows `+1`, `01`, `.5` and `5.`.
std::optional<std::string> decimal_number(tree const& value) {
    std::string_view rest = value.text;
    take_mark(rest, "+-");
    std::string_view const whole = take_digits(rest);
    bool const has_point = take_mark(rest, ".");
    std::string_view const fraction = take_digits(rest);
    std::string_view const exponent = rest;
    bool const has_exponent = take_mark(rest, "eE");
    if (has_exponent)
        take_mark(rest, "+-");
    std::string_view const power = take_digits(rest);
    if ((whole.empty() && fraction.empty()) || (has_exponent && power.empty()) || !rest.empty())
        return std::nullopt;
    if (without_leading_zeros(power).size() > max_exponent_digits)
        throw yaml_error{
            fmt::format("the exponent of {} is too large; quote it if it is a string", shortened(value.text)),
            value.start};
    std::string json = value.text.front() == '-' ? "-" : "";
    json += without_leading_zeros(whole);
    if (has_point)
        json.append(".").append(fraction.empty() ? "0" : fraction);
    return json.append(exponent);
}

} // namespace

void resolve_plain_scalar(tree& value) {
    auto const become = [&](kind_set type, std::string lexeme) {
        value.kind = type;
        value.text = std::move(lexeme);
    };
    if (!value.text.empty() && is_letter(value.text.front()) && value.text.size() > 5)
        return;
    if (is_among(value.text, {"", "~", "null", "Null", "NULL"}))
        return become(kind::null, "null");
    if (is_among(value.text, {"true", "True", "TRUE"}))
        return become(kind::boolean, "true");
    if (is_among(value.text, {"false", "False", "FALSE"}))
        return become(kind::boolean, "false");
    if (!is_digit(value.text.front()) && !is_one_of(value.text.front(), "+-."))
        return;
    std::string_view without_sign = value.text;
    take_mark(without_sign, "+-");
    if (is_among(without_sign, {".inf", ".Inf", ".INF"}) || is_among(value.text, {".nan", ".NaN", ".NAN"}))
        return become(kind::none, value.text);
    auto lexeme = radix_number(value);
    if (!lexeme)
        lexeme = decimal_number(value);
    if (lexeme) {
        value.number = decimal::parse(*lexeme);
        become(scalar::of_number(*lexeme, value.number).kind, *lexeme);
    }
}

} // namespace sluice::detail
