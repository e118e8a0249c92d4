#ifdef __aarch64__
#include "lane/kernels.hpp"

// Every ARM64 CPU has NEON, so it is the target that Highway takes by itself.
#define HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128) // Their vectors have no size.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
#include "lane/runs.hpp"
#include "lane/vector_bytes.hpp"

namespace sluice::detail {
namespace {
struct neon;
}

constinit kernel const neon_kernel = make_kernel<vector_bytes<neon>>("neon");

} // namespace sluice::detail
HWY_AFTER_NAMESPACE();
#endif
