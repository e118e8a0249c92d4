#include "runtime/pages.hpp"

#include <cstdint>
#include <new>

#include <sys/mman.h>

namespace sluice::detail {

void page_unmapper::operator()(void* start) const {
    munmap(start, size);
}

pages map_small_pages(std::size_t size) {
    void* const mapped = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) // NOLINT(performance-no-int-to-ptr)
        throw std::bad_alloc{};
    return {mapped, page_unmapper{size}};
}

pages map_pages(std::size_t size) {
    void* const mapped = map_small_pages(size + huge_page_size).release();
    std::size_t const before = -reinterpret_cast<std::uintptr_t>(mapped) % huge_page_size;
    char* const start = static_cast<char*>(mapped) + before;
    munmap(mapped, before);
    munmap(start + size, huge_page_size - before);
    madvise(start, size, MADV_HUGEPAGE); // Only a hint.
    return {start, page_unmapper{size}};
}

void populate_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size) {
#ifdef MADV_POPULATE_WRITE
    madvise(start, size, MADV_POPULATE_WRITE);
#endif
}

} // namespace sluice::detail
