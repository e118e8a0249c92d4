#ifdef __x86_64__
#define HWY_BASELINE_TARGETS HWY_AVX2
#define SLUICE_TARGET avx2
#include "kernels/definition.hpp"

constinit sluice::detail::kernel const sluice::detail::avx2_kernel = avx2::make_kernel("avx2");
#endif
