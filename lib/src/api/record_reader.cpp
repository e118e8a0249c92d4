#include <sluice/detail/record_reader.hpp>

#include <array>
#include <charconv>
#include <limits>

#include "simd/short_block.hpp"
#include "syntax/boost_value.hpp"
#include "syntax/tree.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

static_assert(record_reader::max_depth == max_tree_depth);

constexpr bool starts_number(char c) {
    return c == '-' || is_digit(c);
}

constexpr bool continues_number(char c) {
    return c == '.' || c == 'e' || c == 'E';
}

/// The first quote or backslash, or `end`.
[[gnu::always_inline]] inline char const* find_quote_or_backslash(char const* at, char const* end) {
    for (; end - at >= 16; at += 16)
        if (std::uint64_t const found = short_block{at}.either('"', '\\'))
            return at + std::countr_zero(found);
    while (at != end && *at != '"' && *at != '\\')
        ++at;
    return at;
}

/// Finds the quote that closes a string. `at` is inside the string, but not inside an escape.
char const* find_closing_quote(char const* at, char const* end) {
    while (end - (at = find_quote_or_backslash(at, end)) >= 2 && *at == '\\')
        at += 2;
    return at != end ? at : end - 1;
}

/// Appends the digits at `at` to `value`, which wraps around past 19 of them. Returns their end.
[[gnu::always_inline]] inline char const* append_digits(char const* at, char const* end,
                                                        std::uint64_t& value) {
    while (end - at >= 8) {
        std::uint64_t const word = load_word(at) ^ in_every_byte('0');
        auto const count = static_cast<unsigned>(std::countr_zero(bytes_below(word, 10) ^ top_bits)) / 8;
        if (count == 0)
            return at;
        value = value * powers_of_ten[count] + value_of_digits(at, count);
        at += count;
        if (count != 8)
            return at;
    }
    for (; at != end && is_digit(*at); ++at)
        value = value * 10 + static_cast<unsigned>(*at - '0');
    return at;
}

/// Gives the absolute value of a number, whatever its lexeme, if that is an integer of 64 bits.
bool exact_magnitude(std::string_view text, std::uint64_t& out) {
    decimal const number = decimal::parse(text);
    if (!number.is_integer() || number.magnitude > head_digits + 1)
        return false;
    if (std::optional<std::uint64_t> const whole = number.whole_part()) {
        out = *whole;
        return true;
    }
    unsigned const last_digit = number.tail.empty() ? 0 : static_cast<unsigned>(number.tail.front() - '0');
    return !__builtin_mul_overflow(number.head, 10, &out) && !__builtin_add_overflow(out, last_digit, &out);
}

} // namespace

bool record_reader::refuse() {
    skip();
    return false;
}

/// Moves past a number or a literal, and returns its lexeme.
std::string_view record_reader::take_word() {
    char const* const begin = at_;
    char const* end = at_ != end_ ? at_ + 1 : at_;
    while (end != end_ && *end != ',' && *end != ']' && *end != '}' && byte_of(*end) > ' ')
        ++end;
    move_to(end);
    return text_between(begin, end);
}

void record_reader::skip() {
    char const first = peek();
    if (first == '"')
        return move_to(find_closing_quote(at_ + 1, end_) + 1);
    if (first != '[' && first != '{') {
        take_word();
        return;
    }
    char const* at = at_;
    std::size_t depth = depth_;
    do {
        if (*at == '"')
            at = find_closing_quote(at + 1, end_);
        else if ((*at | ' ') == '{') // Or `[`.
            is_too_deep_ = ++depth > max_depth || is_too_deep_;
        else if ((*at | ' ') == '}')
            --depth;
    } while (++at != end_ && depth != depth_);
    move_to(at);
}

[[gnu::noinline]] std::string_view record_reader::take_escaped_string(char const* backslash) {
    char const* const begin = at_ + 1;
    char const* const end = find_closing_quote(backslash, end_);
    move_to(end + 1);
    return unescaped(text_between(begin, std::max(begin, end)), unescaped_);
}

[[gnu::always_inline]] inline std::string_view record_reader::take_string() {
    char const* const begin = at_ + 1;
    char const* const end = find_quote_or_backslash(begin, end_);
    if (end == end_ || *end != '"') [[unlikely]]
        return take_escaped_string(end);
    move_to(end + 1);
    return text_between(begin, end);
}

std::optional<std::string_view> record_reader::string() {
    if (peek() == '"')
        return take_string();
    skip();
    return std::nullopt;
}

bool record_reader::append_string(std::string& out) {
    if (peek() != '"')
        return refuse();
    out += take_string();
    return true;
}

std::optional<std::string_view> record_reader::kept_string() {
    std::optional<std::string_view> const text = string();
    if (text && text->data() == unescaped_.data())
        return kept_strings_.emplace_front(*text);
    return text;
}

bool record_reader::read(bool& out) {
    out = peek() == 't';
    if (!out && peek() != 'f')
        return refuse();
    move_to(at_ + std::min<std::ptrdiff_t>(out ? 4 : 5, end_ - at_));
    return true;
}

[[gnu::always_inline]] inline bool record_reader::read_magnitude(std::uint64_t& out) {
    if (!starts_number(peek()))
        return refuse();
    char const* const begin = *at_ == '-' ? at_ + 1 : at_;
    out = 0;
    char const* const end = append_digits(begin, end_, out);
    if (end - begin > head_digits || (end != end_ && continues_number(*end))) [[unlikely]]
        return exact_magnitude(take_word(), out);
    move_to(end);
    return true;
}

bool record_reader::read(std::int64_t& out) {
    bool const is_negative = peek() == '-';
    std::uint64_t magnitude = 0;
    if (!read_magnitude(magnitude))
        return false;
    out = static_cast<std::int64_t>(is_negative ? 0 - magnitude : magnitude);
    return is_negative ? out <= 0 : out >= 0;
}

bool record_reader::read(std::uint64_t& out) {
    bool const is_negative = peek() == '-';
    return read_magnitude(out) && (!is_negative || out == 0);
}

template <class Real>
bool record_reader::read_real(Real& out) {
    if (!starts_number(peek()))
        return refuse();
    bool const is_negative = *at_ == '-';
    char const* const begin = is_negative ? at_ + 1 : at_;
    std::uint64_t digits = 0;
    char const* const point = append_digits(begin, end_, digits);
    char const* const end = point != end_ && *point == '.' ? append_digits(point + 1, end_, digits) : point;
    auto const decimals = static_cast<std::size_t>(end == point ? 0 : end - point - 1);
    // A division of two exact values rounds correctly. A float holds the powers of ten up to the tenth.
    constexpr std::size_t max_decimals = std::is_same_v<Real, float> ? 10 : head_digits;
    if (end - begin <= head_digits && digits >> std::numeric_limits<Real>::digits == 0 &&
        decimals <= max_decimals && (end == end_ || !continues_number(*end))) {
        Real const size = static_cast<Real>(static_cast<std::int64_t>(digits)) /
                          static_cast<Real>(static_cast<std::int64_t>(powers_of_ten[decimals]));
        out = is_negative ? -size : size;
        move_to(end);
        return true;
    }
    auto const [past, failure] = std::from_chars(at_, end_, out);
    if (failure == std::errc{}) {
        move_to(past);
        return true;
    }
    out = is_negative ? -Real{} : Real{};
    return decimal::parse(take_word()).magnitude <= 0;
}

bool record_reader::read(double& out) {
    return read_real(out);
}

bool record_reader::read(float& out) {
    return read_real(out);
}

void record_reader::push_tree(boost::json::value_stack& values) {
    char const first = peek();
    if (first == '"')
        return values.push_string(take_string());
    if (starts_number(first))
        return push_number(values, take_word());
    if (first != '[' && first != '{') {
        take_word();
        return first == 'n' ? values.push_null() : values.push_bool(first == 't');
    }
    std::size_t size = 0;
    for (bool const is_entered = enter(first); is_entered && has_more(); ++size) {
        if (first == '{')
            values.push_key(string().value_or(""));
        push_tree(values);
    }
    return first == '{' ? values.push_object(size) : values.push_array(size);
}

boost::json::value record_reader::tree() {
    alignas(boost::json::value) std::array<unsigned char, 2048> first_room; // NOLINT(*-member-init)
    boost::json::value_stack values{{}, first_room.data(), first_room.size()};
    values.reset();
    push_tree(values);
    return values.release();
}

boost::json::value tree_of_record(std::string_view json) {
    record_reader from{json};
    boost::json::value whole = from.tree();
    if (from.is_too_deep())
        throw std::runtime_error{"nesting is deeper than " + std::to_string(max_tree_depth) + " levels"};
    return whole;
}

} // namespace sluice::detail
