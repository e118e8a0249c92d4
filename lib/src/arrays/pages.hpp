#pragma once

#include <cstddef>
#include <new>
#include <utility>

#include <sys/mman.h>

namespace sluice::detail {

/// Zeroed memory straight from the system, which grows without being copied and really is given back.
class pages {
public:
    pages() = default;
    pages(pages const&) = delete;
    pages& operator=(pages const&) = delete;
    ~pages() { release(); }

    [[nodiscard]] void* data() const { return data_; }

    void grow(std::size_t size) {
        void* const grown =
            size_ == 0 ? mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                       : mremap(data_, size_, size, MREMAP_MAYMOVE);
        if (grown == MAP_FAILED) // NOLINT(performance-no-int-to-ptr)
            throw std::bad_alloc{};
        data_ = grown;
        size_ = size;
        madvise(data_, size_, MADV_HUGEPAGE);
    }

    void release() {
        if (size_ != 0)
            munmap(std::exchange(data_, nullptr), std::exchange(size_, 0));
    }

private:
    void* data_ = nullptr;
    std::size_t size_ = 0;
};

} // namespace sluice::detail
