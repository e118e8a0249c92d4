#pragma once
// A block of bytes on Highway's vectors, for the instruction set that SLUICE_TARGET names.

#include <hwy/highway.h>

#include "simd/byte_set.hpp"
#include "simd/repeated_bytes.hpp"

namespace sluice::detail::SLUICE_TARGET {

namespace hn = hwy::HWY_NAMESPACE;

/// Each test gives one bit for each of the `Size` bytes, the first byte's lowest.
template <std::size_t Size>
class block {
public:
    HWY_INLINE explicit block(char const* bytes) {
        for (std::size_t i = 0; i < count; ++i)
            vectors_[i] = hn::LoadU(tag{}, reinterpret_cast<std::int8_t const*>(bytes) + i * lanes);
    }

    [[nodiscard]] HWY_INLINE std::uint64_t equal(char value) const {
        return gather([&](std::size_t i) HWY_ATTR { return Eq(vectors_[i], all(value)); });
    }
    /// Bytes are signed, so those from 0x80 on are the least.
    [[nodiscard]] HWY_INLINE std::uint64_t less(char value) const {
        return gather([&](std::size_t i) HWY_ATTR { return Lt(vectors_[i], all(value)); });
    }
    [[nodiscard]] HWY_INLINE std::uint64_t same(block const& other) const {
        return gather([&](std::size_t i) HWY_ATTR { return Eq(vectors_[i], other.vectors_[i]); });
    }

    /// Where each byte is less than the other block's. It is right only for ASCII.
    [[nodiscard]] HWY_INLINE std::uint64_t below(block const& other) const {
        return gather([&](std::size_t i) HWY_ATTR { return Lt(vectors_[i], other.vectors_[i]); });
    }
    /// Quotes, backslashes, controls and bytes past ASCII.
    /// Flipping one bit swaps the quote with the space, which puts it right after the controls.
    [[nodiscard]] HWY_INLINE std::uint64_t string_stops() const {
        return gather([&](std::size_t i) HWY_ATTR {
            return Or(Lt(Xor(vectors_[i], all('"' ^ ' ')), all(' ' + 1)), Eq(vectors_[i], all('\\')));
        });
    }
    /// First bytes of UTF-8 that are never allowed, or limit the second byte, or have three followers.
    [[nodiscard]] HWY_INLINE std::uint64_t unusual_leads() const {
        return gather([&](std::size_t i) HWY_ATTR {
            return Or(
                Or(Eq(vectors_[i], all('\xE0')), Eq(vectors_[i], all('\xED'))),
                Or(Eq(Or(vectors_[i], all(1)), all('\xC1')), Eq(Or(vectors_[i], all(15)), all('\xFF'))));
        });
    }
    /// The addition moves the digits to the bottom of the signed range.
    [[nodiscard]] HWY_INLINE std::uint64_t digits() const {
        return gather([&](std::size_t i)
                          HWY_ATTR { return Lt(Add(vectors_[i], all(0x80 - '0')), all('\x8A')); });
    }
    /// `[` and `{`, or `]` and `}`.
    [[nodiscard]] HWY_INLINE std::uint64_t brackets(char curly) const {
        return gather([&](std::size_t i) HWY_ATTR { return Eq(Or(vectors_[i], all(' ')), all(curly)); });
    }
    /// The bytes that are no members of the set. The low four bits of a byte choose a row of the set's table,
    /// and the next three choose a bit in that row.
    [[nodiscard]] HWY_INLINE std::uint64_t outside(byte_set const& set) const {
        alignas(16) static constexpr std::int8_t bit_of_row[16]{1, 2, 4, 8, 16, 32, 64, -128,
                                                                1, 2, 4, 8, 16, 32, 64, -128};
        return gather([&](std::size_t i) HWY_ATTR {
            vector const low = And(vectors_[i], all(15));
            vector const high = And(hn::ShiftRight<4>(vectors_[i]), all(15));
            vector const ascii_row = TableLookupBytes(LoadDup128(tag{}, set.rows()), low);
            vector const other_row = TableLookupBytes(LoadDup128(tag{}, set.rows() + 16), low);
            vector const row = IfThenElse(Lt(vectors_[i], all(0)), other_row, ascii_row);
            return Eq(And(row, TableLookupBytes(LoadDup128(tag{}, bit_of_row), high)), all(0));
        });
    }

private:
    using tag = hn::CappedTag<std::int8_t, Size>;
    using vector = hn::Vec<tag>;
    static constexpr std::size_t lanes = sizeof(vector);
    static constexpr std::size_t count = Size / lanes;
    using masks = hn::Mask<tag>[count];

    static HWY_INLINE vector all(char value) {
        return hn::Load(tag{}, all_repeated_bytes.of[byte_of(value)].data());
    }
    /// `test` gives the mask of the vector at an index.
    template <class Test>
    [[gnu::flatten]] static HWY_INLINE std::uint64_t gather(Test test) {
        masks found;
        for (std::size_t i = 0; i < count; ++i)
            found[i] = test(i);
        return bits(found);
    }
#ifdef __aarch64__
    /// NEON has no instruction for this, and Highway's stand-in takes one vector at a time. Here each
    /// byte keeps only its own bit, and three rounds of adding neighbours pack up to four vectors at
    /// once:
    ///
    ///     mask    FF 00 FF FF 00 00 00 FF
    ///     kept    01 00 04 08 00 00 00 80  ->  01 0C 00 80  ->  0D 80  ->  8D
    static HWY_INLINE std::uint64_t bits(masks const& found) {
        uint8x16_t const own_bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
        std::array<uint8x16_t, 4> kept{};
        for (std::size_t i = 0; i < count; ++i)
            kept[i] = vandq_u8(vreinterpretq_u8_s8(VecFromMask(tag{}, found[i]).raw), own_bits);
        uint8x16_t const later = count > 2 ? vpaddq_u8(kept[2], kept[3]) : kept[3];
        uint8x16_t const fours = vpaddq_u8(vpaddq_u8(kept[0], kept[1]), later);
        return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)), 0);
    }
#else
    static HWY_INLINE std::uint64_t bits(masks const& found) {
        std::uint64_t joined = 0;
        for (std::size_t i = 0; i < count; ++i) {
            std::conditional_t<lanes == 64, std::uint64_t, std::uint32_t> part = 0;
            StoreMaskBits(tag{}, found[i], reinterpret_cast<std::uint8_t*>(&part));
            joined |= std::uint64_t{part} << (i * lanes);
        }
        return joined;
    }
#endif

    // The constructor of a std::array is not compiled for the target, so it cannot inline a vector's.
    vector vectors_[count];
};

} // namespace sluice::detail::SLUICE_TARGET
