#ifdef __x86_64__
#define HWY_BASELINE_TARGETS HWY_AVX3
#define SLUICE_TARGET avx512
#include "kernels/definition.hpp"

constinit sluice::detail::kernel const sluice::detail::avx512_kernel = avx512::make_kernel("avx512");
#endif
