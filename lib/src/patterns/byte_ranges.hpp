#pragma once

#include <array>
#include <cstdint>

namespace sluice::detail {

/// A few ranges of bytes for each of a text's first places. Every text that has one of `sizes`, and each byte
/// in a range of its place, matches the pattern. Vectors test all places at once:
///
///     ^[A-F0-9]-[0-9]{1,2}$    first    0 - 0 0       last    9 - 9 9      sizes 3 and 4
///                                       A - 0 0               F - 9 9
struct byte_ranges {
    static constexpr std::size_t places = 64;
    static constexpr std::size_t max_ranges = 4;

    struct alignas(places) row {
        std::array<char, places> before_first{};
        std::array<char, places> last{};
    };

    std::array<row, max_ranges> rows{};
    std::size_t row_count = 1;
    std::uint64_t sizes = 0; ///< A bit for each.
};

} // namespace sluice::detail
