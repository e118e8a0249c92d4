#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace sluice::detail {

static_assert(std::endian::native == std::endian::little, "word-at-a-time code assumes little-endian");

constexpr unsigned char byte_of(char c) {
    return static_cast<unsigned char>(c);
}
constexpr bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
constexpr char to_lower(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c + ('a' - 'A')) : c;
}
constexpr bool is_letter(char c) {
    return to_lower(c) >= 'a' && to_lower(c) <= 'z';
}
constexpr bool is_alphanumeric(char c) {
    return is_digit(c) || is_letter(c);
}
constexpr bool is_space(char c) {
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}
constexpr bool is_one_of(char c, std::string_view set) {
    return set.find(c) != std::string_view::npos;
}

/// The digit's value, or -1.
constexpr int hex_value(char c) {
    if (is_digit(c))
        return c - '0';
    return to_lower(c) >= 'a' && to_lower(c) <= 'f' ? to_lower(c) - 'a' + 10 : -1;
}

constexpr std::string_view text_between(char const* begin, char const* end) {
    return {begin, static_cast<std::size_t>(end - begin)};
}

constexpr std::string_view without_leading_space(std::string_view text) {
    while (!text.empty() && is_space(text.front()))
        text.remove_prefix(1);
    return text;
}

inline std::uint64_t load_word(char const* bytes) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
}

constexpr std::uint64_t in_every_byte(unsigned char value) {
    return 0x0101010101010101ULL * value;
}
inline constexpr std::uint64_t top_bits = in_every_byte(0x80);

/// The top bit of each byte of `word` that is less than `limit`, which is at most 0x80.
constexpr std::uint64_t bytes_below(std::uint64_t word, unsigned char limit) {
    return ~(((word | top_bits) - in_every_byte(limit)) | word) & top_bits;
}

/// The top bit of each byte of `word` that equals `value`.
constexpr std::uint64_t bytes_equal(std::uint64_t word, char value) {
    return bytes_below(word ^ in_every_byte(byte_of(value)), 1);
}

/// Quicker than assigning, where one text mostly follows another of its size.
inline void overwrite(std::string& out, std::string_view text) {
    if (out.size() == text.size())
        text.copy(out.data(), text.size());
    else
        out = text;
}

} // namespace sluice::detail
