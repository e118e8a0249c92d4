#pragma once

#include <algorithm>

#include "value/position.hpp"

namespace sluice::detail {

/// How many items, members, matches or characters there may be. Whatever counts one of these asks here.
struct count_bounds {
    std::uint64_t min = 0;
    std::uint64_t max = unbounded;

    [[nodiscard]] constexpr bool is_open() const { return min == 0 && max == unbounded; }
    [[nodiscard]] constexpr bool has_max() const { return max != unbounded; }
    [[nodiscard]] constexpr bool is_too_few(std::uint64_t count) const { return count < min; }
    [[nodiscard]] constexpr bool is_too_many(std::uint64_t count) const { return count > max; }
    [[nodiscard]] constexpr bool holds(std::uint64_t count) const { return count >= min && count <= max; }

    /// How many may follow `count` others before the first one too many, which gets the error. That is
    /// unbounded once it has come.
    [[nodiscard]] constexpr std::uint64_t room_after(std::uint64_t count) const {
        return is_too_many(count) ? unbounded : max - count;
    }
    /// Whether the one at this index is the first one too many.
    [[nodiscard]] constexpr bool is_surplus(std::uint64_t index) const { return index == max; }

    constexpr void narrow(count_bounds other) {
        *this = {std::max(min, other.min), std::min(max, other.max)};
    }
};

} // namespace sluice::detail
