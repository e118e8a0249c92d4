#ifdef __aarch64__
// Every ARM64 CPU has NEON, so it is the target that Highway takes by itself.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128) // Their vectors have no size.
#define SLUICE_TARGET neon
#include "kernels/definition.hpp"

constinit sluice::detail::kernel const sluice::detail::neon_kernel = neon::make_kernel("neon");
#endif
