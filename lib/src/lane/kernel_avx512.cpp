#ifdef __x86_64__
#include "lane/kernels.hpp"

#define HWY_COMPILE_ONLY_STATIC
#define HWY_BASELINE_TARGETS HWY_AVX3
#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_F16C
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
#include "lane/runs.hpp"
#include "lane/vector_bytes.hpp"

namespace sluice::detail {
namespace {
struct avx512;
}

constinit kernel const avx512_kernel = make_kernel<vector_bytes<avx512>>("avx512");

} // namespace sluice::detail
HWY_AFTER_NAMESPACE();
#endif
