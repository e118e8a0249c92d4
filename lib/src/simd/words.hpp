#pragma once
// Eight bytes at a time, in a 64-bit word. The first byte is the lowest.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace sluice::detail {

static_assert(std::endian::native == std::endian::little, "word-at-a-time code assumes little-endian");

constexpr unsigned char byte_of(char c) {
    return static_cast<unsigned char>(c);
}

inline std::uint64_t load_word(char const* bytes) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
}

inline std::uint64_t load_half_word(char const* bytes) {
    std::uint32_t half = 0;
    std::memcpy(&half, bytes, sizeof half);
    return half;
}

/// The first 16 bytes of a text, with zeros after a shorter one.
struct word_pair {
    std::uint64_t first = 0;
    std::uint64_t second = 0;

    /// Reads only the text. Two loads that overlap cover any size from one load's to twice that.
    [[gnu::always_inline]] static word_pair of(std::string_view text) {
        char const* const bytes = text.data();
        std::size_t const size = std::min<std::size_t>(text.size(), 16);
        if (size > 8)
            return {load_word(bytes), load_word(bytes + size - 8) >> (8 * (16 - size))};
        if (size >= 4)
            return {load_half_word(bytes) | load_half_word(bytes + size - 4) << (8 * (size - 4)), 0};
        std::uint64_t word = 0;
        for (std::size_t at = 0; at < size; ++at)
            word |= std::uint64_t{byte_of(bytes[at])} << (8 * at);
        return {word, 0};
    }

    /// Reads 16 bytes whatever the text's size, which spares the branches on it.
    [[gnu::always_inline]] static word_pair of_padded(std::string_view text) {
        static constexpr std::array<std::uint64_t, 4> ones_then_zeros{UINT64_MAX, UINT64_MAX, 0, 0};
        std::size_t const size = std::min<std::size_t>(text.size(), 16);
        char const* const mask = reinterpret_cast<char const*>(ones_then_zeros.data()) + 16 - size;
        return {load_word(text.data()) & load_word(mask), load_word(text.data() + 8) & load_word(mask + 8)};
    }
};

/// The first `count` of eight bytes that can be read, or all eight.
[[gnu::always_inline]] inline std::uint64_t leading_bytes(char const* bytes, std::size_t count) {
    static constexpr std::array<std::uint64_t, 9> masks{
        0, 0xFF, 0xFFFF, 0xFFFFFF, 0xFFFFFFFF, 0xFFFFFFFFFF, 0xFFFFFFFFFFFF, 0xFFFFFFFFFFFFFF, UINT64_MAX};
    return load_word(bytes) & masks[count < 8 ? count : 8];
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

/// Packs the eight top bits of a word's bytes into one byte. The product moves each into the highest byte.
constexpr std::uint64_t packed_top_bits(std::uint64_t word) {
    return (word & top_bits) * 0x0002040810204081ULL >> 56U;
}

/// The lowest `count` bits, fewer than 64.
constexpr std::uint64_t first_bits(std::size_t count) {
    return (std::uint64_t{1} << count) - 1;
}

/// The number that up to eight digits make. Neighbours are joined into pairs, then fours, then the whole.
/// Eight bytes can be read at `digits`, and `count` is not 0.
[[gnu::always_inline]] inline std::uint64_t value_of_digits(char const* digits, std::size_t count) {
    std::uint64_t word = (load_word(digits) << (64 - 8 * count)) & in_every_byte(0x0F);
    word = (word * (10 * 256 + 1) >> 8U) & 0x00FF00FF00FF00FFULL;
    word = (word * (100 * 65536 + 1) >> 16U) & 0x0000FFFF0000FFFFULL;
    return word * (10000 * (std::uint64_t{1} << 32U) + 1) >> 32U;
}

} // namespace sluice::detail
