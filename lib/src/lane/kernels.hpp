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

extern kernel const portable_kernel;
extern kernel const avx2_kernel;
extern kernel const avx512_kernel;
extern kernel const neon_kernel;

} // namespace sluice::detail
