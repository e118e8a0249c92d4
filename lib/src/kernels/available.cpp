#include <vector>

#include "simd/kernel.hpp"

namespace sluice::detail {

std::span<kernel const* const> available_kernels() {
    static std::vector<kernel const*> const found = [] {
        std::vector<kernel const*> kernels;
#ifdef __x86_64__
        __builtin_cpu_init();
        bool const has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                              __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
        if (has_avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
            __builtin_cpu_supports("avx512dq"))
            kernels.push_back(&avx512_kernel);
        if (has_avx2)
            kernels.push_back(&avx2_kernel);
#elif defined(__aarch64__)
        kernels.push_back(&neon_kernel);
#endif
        kernels.push_back(&portable_kernel);
        return kernels;
    }();
    return found;
}

[[gnu::weak]] kernel const& default_kernel() {
    static kernel const& fastest = *available_kernels().front();
    return fastest;
}

} // namespace sluice::detail
