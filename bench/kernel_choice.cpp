// Linked with the program's own objects, this makes sluice-with-kernel: the same program, which takes its
// kernel from SLUICE_KERNEL. Without the name of one that the CPU has, it lists those and fails.

#include <cstdio>
#include <cstdlib>

#include "simd/kernel.hpp"

namespace sluice::detail {
namespace {

kernel const& named_kernel() {
    char const* const name = secure_getenv("SLUICE_KERNEL");
    for (kernel const* offered : available_kernels())
        if (name != nullptr && offered->name == name)
            return *offered;
    for (kernel const* offered : available_kernels())
        std::printf("%.*s\n", static_cast<int>(offered->name.size()), offered->name.data());
    static_cast<void>(std::fflush(stdout));
    std::_Exit(2);
}

/// It lists the kernels also for a command that would use none.
[[gnu::constructor]] void check_name() {
    default_kernel();
}

} // namespace

kernel const& default_kernel() {
    static kernel const& named = named_kernel();
    return named;
}

} // namespace sluice::detail
