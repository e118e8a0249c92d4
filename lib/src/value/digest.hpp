#pragma once

#include <compare>
#include <cstdint>

namespace sluice::detail {

/// Every bit of the result depends on most bits of the word.
constexpr std::uint64_t folded_product(std::uint64_t word) {
    __extension__ using wide = unsigned __int128;
    wide const product = wide{word} * 0x9E3779B97F4A7C15U;
    return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64U);
}

/// The 128-bit hash of a value's canonical encoding; see hashing.hpp.
struct digest {
    std::uint64_t low = 0;
    std::uint64_t high = 0;

    /// The digest of a value that one word identifies. The high word follows from the low one, so a table
    /// need not store it.
    static constexpr digest from_word(std::uint64_t word) {
        return {word, folded_product(word ^ 0x5851F42D4C957F2DU)};
    }

    friend auto operator<=>(digest const&, digest const&) = default;
};

} // namespace sluice::detail
