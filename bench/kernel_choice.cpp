// Linked with the program's own objects, this makes sluice-with-kernel: the same program, which takes the
// fast lane's kernel from SLUICE_KERNEL. Without the name of one that the CPU has, it lists those and fails.

#include <cstdio>
#include <cstdlib>

#include "lane/lane.hpp"

namespace {

[[gnu::constructor]] void choose_kernel() {
    using namespace sluice::detail;
    char const* const wanted = secure_getenv("SLUICE_KERNEL");
    for (kernel const* lane : available_kernels()) {
        if (wanted != nullptr && lane->name == wanted) {
            chosen_kernel() = lane;
            return;
        }
    }
    for (kernel const* lane : available_kernels())
        std::printf("%.*s\n", static_cast<int>(lane->name.size()), lane->name.data());
    static_cast<void>(std::fflush(stdout));
    std::_Exit(2);
}

} // namespace
