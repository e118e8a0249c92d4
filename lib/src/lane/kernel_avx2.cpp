#ifdef __x86_64__
#include "lane/kernels.hpp"

#define HWY_COMPILE_ONLY_STATIC
#define HWY_BASELINE_TARGETS HWY_AVX2
#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_F16C
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
#include "lane/runs.hpp"
#include "lane/vector_bytes.hpp"

namespace sluice::detail {
namespace {
struct avx2;
}

constinit kernel const avx2_kernel = make_kernel<vector_bytes<avx2>>("avx2");

} // namespace sluice::detail
HWY_AFTER_NAMESPACE();
#endif
