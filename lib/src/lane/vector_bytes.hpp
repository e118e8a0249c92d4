#pragma once
// Blocks of bytes on Highway's vectors. `Target` only keeps the kernels' instantiations apart.

#include <hwy/highway.h>

#include "lane/kernels.hpp"

namespace sluice::detail {

template <class Target>
struct vector_bytes {
    /// Each test gives one bit for each of the `Size` bytes, the first byte's lowest.
    template <std::size_t Size>
    class block {
    public:
        HWY_INLINE explicit block(char const* bytes) {
            for (std::size_t i = 0; i < count; ++i)
                vectors_[i] =
                    hwy::HWY_NAMESPACE::LoadU(tag{}, reinterpret_cast<std::int8_t const*>(bytes) + i * lanes);
        }

        [[nodiscard]] HWY_INLINE std::uint64_t equal(char value) const {
            masks found;
            for (std::size_t i = 0; i < count; ++i)
                found[i] = Eq(vectors_[i], all(value));
            return bits(found);
        }
        /// Bytes are signed, so those from 0x80 on are the least.
        [[nodiscard]] HWY_INLINE std::uint64_t less(char value) const {
            masks found;
            for (std::size_t i = 0; i < count; ++i)
                found[i] = Lt(vectors_[i], all(value));
            return bits(found);
        }
        [[nodiscard]] HWY_INLINE std::uint64_t same(block const& other) const {
            masks found;
            for (std::size_t i = 0; i < count; ++i)
                found[i] = Eq(vectors_[i], other.vectors_[i]);
            return bits(found);
        }

        /// Both have only ASCII, where it matters.
        [[nodiscard]] HWY_INLINE std::uint64_t below(block const& other) const {
            masks found;
            for (std::size_t i = 0; i < count; ++i)
                found[i] = Lt(vectors_[i], other.vectors_[i]);
            return bits(found);
        }
        /// Flipping one bit swaps the quote with the space, which puts it right after the controls.
        [[nodiscard]] HWY_INLINE std::uint64_t string_stops() const {
            masks found;
            for (std::size_t i = 0; i < count; ++i)
                found[i] = Or(Lt(Xor(vectors_[i], all('"' ^ ' ')), all(' ' + 1)), Eq(vectors_[i], all('\\')));
            return bits(found);
        }
        /// First bytes of UTF-8 that are never allowed, or limit the second byte, or have three followers.
        [[nodiscard]] HWY_INLINE std::uint64_t unusual_leads() const {
            masks found;
            for (std::size_t i = 0; i < count; ++i)
                found[i] = Or(
                    Or(Eq(vectors_[i], all('\xE0')), Eq(vectors_[i], all('\xED'))),
                    Or(Eq(Or(vectors_[i], all(1)), all('\xC1')), Eq(Or(vectors_[i], all(15)), all('\xFF'))));
            return bits(found);
        }
        /// The addition moves the digits to the bottom of the signed range.
        [[nodiscard]] HWY_INLINE std::uint64_t digits() const {
            masks found;
            for (std::size_t i = 0; i < count; ++i)
                found[i] = Lt(Add(vectors_[i], all(0x80 - '0')), all('\x8A'));
            return bits(found);
        }
        /// `[` and `{`, or `]` and `}`.
        [[nodiscard]] HWY_INLINE std::uint64_t brackets(char curly) const {
            masks found;
            for (std::size_t i = 0; i < count; ++i)
                found[i] = Eq(Or(vectors_[i], all(' ')), all(curly));
            return bits(found);
        }

    private:
        using tag = hwy::HWY_NAMESPACE::CappedTag<std::int8_t, Size>;
        using vector = hwy::HWY_NAMESPACE::Vec<tag>;
        static constexpr std::size_t lanes = sizeof(vector);
        static constexpr std::size_t count = Size / lanes;
        using masks = hwy::HWY_NAMESPACE::Mask<tag>[count];

        static HWY_INLINE vector all(char value) {
            return hwy::HWY_NAMESPACE::Load(tag{}, all_repeated_bytes.of[byte_of(value)].data());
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
};

} // namespace sluice::detail
