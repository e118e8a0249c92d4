#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "value/bytes.hpp"

namespace sluice::detail {

inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
/// What a decoder writes for bytes that its encoding does not have.
inline constexpr std::string_view undecodable_mark = "\xFF\xFF";
inline constexpr char32_t last_code_point = 0x10FFFF;

constexpr bool is_continuation(char c) {
    return (byte_of(c) & 0xC0U) == 0x80U;
}
constexpr bool is_high_surrogate(char32_t unit) {
    return unit >= 0xD800 && unit <= 0xDBFF;
}
constexpr bool is_low_surrogate(char32_t unit) {
    return unit >= 0xDC00 && unit <= 0xDFFF;
}
constexpr char32_t join_surrogates(char32_t high, char32_t low) {
    return 0x10000 + ((high - 0xD800) << 10U) + (low - 0xDC00);
}

/// The size of the well-formed sequence that `text` starts with, or 0.
std::size_t utf8_sequence_size(std::string_view text);

/// Reads one code point of well-formed UTF-8 and moves past it.
inline char32_t take_code_point(char const*& at) {
    unsigned const lead = byte_of(*at++);
    if (lead < 0x80)
        return lead;
    unsigned const followers = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    char32_t point = lead & (0x3FU >> followers);
    for (unsigned i = 0; i < followers; ++i)
        point = (point << 6U) | (byte_of(*at++) & 0x3FU);
    return point;
}

/// Writes one code point as UTF-8, and returns the new end.
inline char* put_code_point(char* at, char32_t point) {
    unsigned followers = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    *at++ = static_cast<char>(followers == 0 ? point : 0xFF80U >> followers | point >> (6 * followers));
    while (followers-- > 0)
        *at++ = static_cast<char>(0x80U | (point >> (6 * followers) & 0x3FU));
    return at;
}

void append_code_point(std::string& out, char32_t point);
std::size_t count_code_points(std::string_view text);
bool is_utf8(std::string_view text);

} // namespace sluice::detail
