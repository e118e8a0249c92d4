#pragma once
// A kernel's scans that know no schema. They load a block of bytes, and work on masks with a bit for each.

#ifdef SLUICE_TARGET
#include "simd/vector_block.hpp"
#else
#define SLUICE_TARGET portable
#include "simd/word_block.hpp"
#endif

namespace sluice::detail::SLUICE_TARGET {

static_assert('\x80' < 0, "the kernels take bytes from 0x80 on as the least; compile with -fsigned-char");

using narrow_block = block<32>;
using wide_block = block<64>;

/// The bits below the lowest one of `mask`; all if it has none.
inline std::uint64_t before_first(std::uint64_t mask) {
    return (mask - 1) & ~mask;
}
inline unsigned first_bit(std::uint64_t mask) {
    return static_cast<unsigned>(__builtin_ctzll(mask));
}
inline unsigned bit_count(std::uint64_t mask) {
    return static_cast<unsigned>(__builtin_popcountll(mask));
}

/// The bytes that follow an odd run of backslashes. `is_escaped` carries that from block to block.
inline std::uint64_t escaped_bytes(std::uint64_t backslashes, std::size_t size, bool& is_escaped) {
    std::uint64_t escaped = is_escaped ? 1 : 0;
    is_escaped = false;
    for (backslashes &= ~escaped; backslashes != 0; backslashes &= backslashes - 1, backslashes &= ~escaped) {
        unsigned const at = first_bit(backslashes);
        escaped |= std::uint64_t{2} << at;
        is_escaped = at + 1 == size;
    }
    return escaped;
}

/// Each bit becomes the parity of the bits up to it. From the quotes, that marks the strings:
///
///     bytes    [ " a b " , 1
///     quotes   0 1 0 0 1 0 0
///     parity   0 1 1 1 0 0 0
inline std::uint64_t running_parity(std::uint64_t mask) {
    for (unsigned shift = 1; shift < 64; shift *= 2)
        mask ^= mask << shift;
    return mask;
}

inline std::size_t find_end(extent_scan& scan, std::string_view text) {
    extent_scan state = scan;
    for (std::size_t at = 0; at < text.size(); at += 64) {
        std::size_t const size = std::min<std::size_t>(text.size() - at, 64);
        std::uint64_t const span = ~std::uint64_t{0} >> (64 - size);
        wide_block const bytes{text.data() + at};
        std::uint64_t const quotes =
            bytes.equal('"') & span & ~escaped_bytes(bytes.equal('\\') & span, size, state.is_escaped);
        std::uint64_t const outside = running_parity(quotes) ^ (state.in_string ? 0 : ~std::uint64_t{0});
        std::uint64_t const opens = bytes.brackets('{') & span & outside;
        std::uint64_t const all_closes = bytes.brackets('}') & span & outside;
        if (state.depth == 0 && (state.in_string || (quotes & 1U) != 0) && (quotes & outside) != 0)
            return at + first_bit(quotes & outside) + 1;
        state.in_string = outside >> 63U == 0;
        // A closing bracket ends the value if it brings the depth to 0. Most blocks have too few for that.
        for (std::uint64_t closed = 1, closes = bit_count(all_closes) >= state.depth ? all_closes : 0;
             closes != 0; closes &= closes - 1, ++closed)
            if (state.depth + bit_count(opens & before_first(closes)) <= closed)
                return at + first_bit(closes) + 1;
        state.depth += bit_count(opens);
        state.depth -= bit_count(all_closes);
    }
    scan = state;
    return std::string_view::npos;
}

inline std::uint64_t count_newlines(std::string_view text) {
    std::uint64_t newlines = 0;
    std::size_t at = 0;
    for (; at + 64 <= text.size(); at += 64)
        newlines += bit_count(wide_block{text.data() + at}.equal('\n'));
    return newlines + bit_count(wide_block{text.data() + at}.equal('\n') & first_bits(text.size() - at));
}

/// The text has at least 16 bytes.
inline std::size_t end_of_run(byte_set const& set, std::string_view text, std::size_t from) {
    for (; from + 32 < text.size(); from += 32)
        if (std::uint64_t const found = narrow_block{text.data() + from}.outside(set); found != 0)
            return from + first_bit(found);
    // Two blocks cover the rest. They may overlap each other, and what came before.
    std::size_t const high = text.size() - 16;
    std::size_t const low = std::min(from, high);
    std::uint64_t const found = block<16>{text.data() + low}.outside(set) |
                                (block<16>{text.data() + high}.outside(set) | 0x10000U) << (high - low);
    return from + first_bit(found >> (from - low));
}

} // namespace sluice::detail::SLUICE_TARGET
