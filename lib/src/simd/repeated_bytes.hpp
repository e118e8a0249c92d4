#pragma once

#include <array>
#include <cstdint>

namespace sluice::detail {

/// Each byte, 64 times. GCC builds a vector of a known byte anew at each use, so the kernels load theirs from
/// here, where it cannot see the contents. That saves 3% on STAC items and 7% on GeoJSON.
struct alignas(64) repeated_bytes {
    std::array<std::array<std::int8_t, 64>, 256> of;
};
[[gnu::visibility("hidden")]] extern repeated_bytes const all_repeated_bytes;

} // namespace sluice::detail
