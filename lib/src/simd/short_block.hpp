#pragma once
// Sixteen bytes at once, for code that is inlined outside the kernels and so must run on any CPU. It uses
// the compiler's own vectors, because Highway 1.0 has no target for plain SSE2.

#include <array>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "simd/words.hpp"

namespace sluice::detail {

class short_block {
public:
    static constexpr std::size_t size = 16;

    explicit short_block(char const* bytes) { std::memcpy(&bytes_, bytes, size); }
    short_block(std::uint64_t low, std::uint64_t high) : bytes_{reinterpret_cast<vector>(words{low, high})} {}

    /// A text of up to 16 bytes, and zeros after it.
    static short_block padded(std::string_view text) {
        auto const [first, second] = word_pair::of(text);
        return {first, second};
    }

    // Each test gives one bit for each byte, and the lowest bit is for the first byte.

    [[nodiscard]] std::uint64_t equal(char value) const { return bits_of(bytes_ == byte_of(value)); }
    [[nodiscard]] std::uint64_t either(char one, char other) const {
        return bits_of((bytes_ == byte_of(one)) | (bytes_ == byte_of(other)));
    }
    [[nodiscard]] std::uint64_t between(char first, char last) const {
        return bits_of(within(bytes_, first, last));
    }
    /// Digits, and the letters of either case up to `last`.
    [[nodiscard]] std::uint64_t alphanumeric(char last = 'z') const {
        return bits_of(within(bytes_, '0', '9') | within(bytes_ | 0x20U, 'a', last));
    }

private:
    using vector = unsigned char __attribute__((vector_size(size)));
    using truths = signed char __attribute__((vector_size(size)));
    using words = std::uint64_t __attribute__((vector_size(size)));

    static truths within(vector bytes, char first, char last) {
        return reinterpret_cast<truths>(bytes - byte_of(first) <= static_cast<unsigned char>(last - first));
    }

    template <class Truths>
    static std::uint64_t bits_of(Truths each) {
#ifdef __SSE2__
        return static_cast<std::uint32_t>(_mm_movemask_epi8(reinterpret_cast<__m128i>(each)));
#else
        auto const halves = reinterpret_cast<words>(each);
        return packed_top_bits(halves[0]) | packed_top_bits(halves[1]) << 8U;
#endif
    }

    vector bytes_{};
};

/// Calls `visit(block, offset)` for blocks that cover a text. The last two may overlap.
template <class Visit>
[[gnu::always_inline]] inline void for_each_block(std::string_view text, Visit const& visit) {
    if (text.size() <= short_block::size)
        return visit(short_block::padded(text), 0);
    std::size_t const last = text.size() - short_block::size;
    for (std::size_t at = 0; at < last; at += short_block::size)
        visit(short_block{text.data() + at}, at);
    visit(short_block{text.data() + last}, last);
}

/// Whether any of 16 numbers has the wanted bits under the mask.
[[gnu::always_inline]] inline bool any_equal(std::uint32_t const* numbers, std::uint32_t mask,
                                             std::uint32_t wanted) {
    using lanes = std::uint32_t __attribute__((vector_size(16)));
    auto const matches = [&](std::size_t at) {
        lanes four;
        std::memcpy(&four, numbers + at, sizeof four);
        return (four & mask) == wanted;
    };
    auto const any = matches(0) | matches(4) | matches(8) | matches(12);
    auto const halves = std::bit_cast<std::array<std::uint64_t, 2>>(any);
    return (halves[0] | halves[1]) != 0;
}

} // namespace sluice::detail
