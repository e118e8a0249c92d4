#pragma once

#include <compare>
#include <cstdint>

namespace sluice::detail {

/// The 128-bit hash of a value's canonical encoding; see hashing.hpp.
struct digest {
    std::uint64_t low = 0;
    std::uint64_t high = 0;

    friend auto operator<=>(digest const&, digest const&) = default;
};

} // namespace sluice::detail
