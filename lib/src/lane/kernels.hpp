#pragma once
// Each kernel's file includes this first, then switches to its instruction set, and only then includes the
// walker. So all that the walker shares with the rest of the library is compiled for any CPU.

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <type_traits>

#include "lane/lane.hpp"
#include "lane/workspace.hpp"
#include "schema/queries.hpp"
#include "syntax/diagnosis.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {

static_assert(std::is_signed_v<char>,
              "the lane takes bytes from 0x80 on as the least; compile with -fsigned-char");

/// Each byte, 64 times. Compilers build a vector of a known byte anew at each use, which takes longer than to
/// load it, so the kernels are not shown what is in here.
struct alignas(64) repeated_bytes {
    std::array<std::array<std::int8_t, 64>, 256> of;
};
[[gnu::visibility("hidden")]] extern repeated_bytes const all_repeated_bytes;

extern kernel const portable_kernel;
extern kernel const avx2_kernel;
extern kernel const avx512_kernel;
extern kernel const neon_kernel;

} // namespace sluice::detail
