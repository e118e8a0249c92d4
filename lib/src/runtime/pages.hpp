#pragma once

#include <cstddef>
#include <memory>

namespace sluice::detail {

inline constexpr std::size_t huge_page_size = 2U << 20U;

struct page_unmapper {
    std::size_t size = 0;
    void operator()(void* start) const;
};

/// Zeroed memory straight from the system, which gets it back at once when it is freed.
using pages = std::unique_ptr<void, page_unmapper>;

// These throw `std::bad_alloc`.

pages map_small_pages(std::size_t size);
/// Huge pages, if the system gives them. `size` is a multiple of `huge_page_size`.
pages map_pages(std::size_t size);

/// A hint to back the pages now. In a virtual machine, one fault for each can cost more than the hashing.
void populate_pages(void* start, std::size_t size);

} // namespace sluice::detail
