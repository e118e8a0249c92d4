#pragma once
// Compiles one kernel, in the namespace that SLUICE_TARGET names. Without that, it is the portable kernel.
//
// The order of the includes matters. What a kernel shares with the rest of the library comes before the
// switch to its instruction set. Otherwise the linker could keep a copy that other CPUs cannot run. So the
// walker's files may include only one another, simd/scans.hpp and the headers below.

#include "lane/residual_checks.hpp"
#include "lane/value_summaries.hpp"
#include "simd/byte_set.hpp"
#include "simd/repeated_bytes.hpp"

#ifdef SLUICE_TARGET
#define HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_F16C
#include <hwy/highway.h>
HWY_BEFORE_NAMESPACE();
#endif

#include "lane/scan_loop.hpp"

namespace sluice::detail::SLUICE_TARGET {

constexpr kernel make_kernel(std::string_view name) {
    return {name, find_end, count_newlines, end_of_run, scan_values};
}

} // namespace sluice::detail::SLUICE_TARGET

#ifdef HWY_COMPILE_ONLY_STATIC
HWY_AFTER_NAMESPACE();
#endif
