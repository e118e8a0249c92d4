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
            std::uint64_t found = 0;
            for (std::size_t i = 0; i < count; ++i)
                found |= bits(Eq(vectors_[i], all(value)), i);
            return found;
        }
        /// Bytes are signed, so those from 0x80 on are the least.
        [[nodiscard]] HWY_INLINE std::uint64_t less(char value) const {
            std::uint64_t found = 0;
            for (std::size_t i = 0; i < count; ++i)
                found |= bits(Lt(vectors_[i], all(value)), i);
            return found;
        }
        [[nodiscard]] HWY_INLINE std::uint64_t same(block const& other) const {
            std::uint64_t found = 0;
            for (std::size_t i = 0; i < count; ++i)
                found |= bits(Eq(vectors_[i], other.vectors_[i]), i);
            return found;
        }

    private:
        using tag = hwy::HWY_NAMESPACE::CappedTag<std::int8_t, Size>;
        using vector = hwy::HWY_NAMESPACE::Vec<tag>;
        static constexpr std::size_t lanes = sizeof(vector);
        static constexpr std::size_t count = Size / lanes;

        static HWY_INLINE vector all(char value) {
            return hwy::HWY_NAMESPACE::Set(tag{}, static_cast<std::int8_t>(value));
        }
        static HWY_INLINE std::uint64_t bits(hwy::HWY_NAMESPACE::Mask<tag> mask, std::size_t index) {
            std::conditional_t<lanes == 64, std::uint64_t, std::uint32_t> found = 0;
            StoreMaskBits(tag{}, mask, reinterpret_cast<std::uint8_t*>(&found));
            return std::uint64_t{found} << (index * lanes);
        }

        std::array<vector, count> vectors_;
    };
};

} // namespace sluice::detail
