// The other tests run every kernel on offer, so they would not notice that one is no longer offered.

#include "simd/kernel.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

TEST_CASE("the kernels on offer are those that the CPU can run, the fastest first") {
    std::string expected;
#ifdef __x86_64__
    std::string const cpu = testing::read_file("/proc/cpuinfo");
    if (cpu.find(" avx512bw") != std::string::npos)
        expected += "avx512 ";
    if (cpu.find(" avx2") != std::string::npos)
        expected += "avx2 ";
#elif defined(__aarch64__)
    expected += "neon ";
#endif
    std::string offered;
    for (auto const* lane : sluice::detail::available_kernels())
        offered += std::string{lane->name} + ' ';
    CHECK(offered == expected + "portable ");
}
