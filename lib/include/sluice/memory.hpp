#pragma once
// One budget of memory for several validators, as a service needs it.

#include <atomic>
#include <cstdint>
#include <memory>
#include <utility>

namespace sluice {

namespace detail {
class memory_claim;
}

/// Memory that several validators draw on. It is safe to share between threads.
class memory_pool {
public:
    explicit memory_pool(std::uint64_t bytes) : size_{bytes} {}

    [[nodiscard]] std::uint64_t size() const { return size_; }
    /// The bytes in use by uniqueness state, by errors that wait on an alternative, and by leases.
    [[nodiscard]] std::uint64_t used() const { return used_.load(); }
    /// The part of `used` that leases hold.
    [[nodiscard]] std::uint64_t leased() const { return leased_.load(); }

private:
    friend class detail::memory_claim;
    friend class memory_lease;

    /// Lets a share of `from` bytes grow, unless the pool would then pass `limit`.
    bool try_grow(std::uint64_t from, std::uint64_t to, std::uint64_t limit);

    std::uint64_t size_;
    std::atomic<std::uint64_t> used_{0};
    std::atomic<std::uint64_t> leased_{0};
};

/// A share of a pool, for memory that cannot be spilled to disk. It is given back when the lease ends.
///
/// Its first 256 KiB are free, so that small work goes on when the pool is used up. Leases may take 32 MiB
/// together even from a smaller pool, since ordinary work needs a few MiB.
class memory_lease {
public:
    /// Without a pool, any size is granted.
    explicit memory_lease(std::shared_ptr<memory_pool> pool) : pool_{std::move(pool)} {}
    memory_lease(memory_lease const&) = delete;
    memory_lease& operator=(memory_lease const&) = delete;
    ~memory_lease() { release(); }

    /// If the pool has no room, the lease stays as it was.
    [[nodiscard]] bool try_resize(std::uint64_t bytes);
    void release() { static_cast<void>(try_resize(0)); }

private:
    std::shared_ptr<memory_pool> pool_;
    std::uint64_t charged_ = 0;
};

} // namespace sluice
