#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <memory>
#include <stdexcept>
#include <utility>

#include <sluice/options.hpp>

#include "value/position.hpp"

namespace sluice::detail {

/// The run cannot go on for want of memory, disk or leave to read more.
struct limit_error : std::runtime_error {
    limit_error(std::string_view option_name, std::string const& message)
        : std::runtime_error{message}, option{option_name} {}

    std::string_view option; ///< The one that sets the limit.
};

/// Unwinds a run that was asked to stop.
struct interrupted : std::exception {};

/// Calls the function once for each number below the count, on any threads, and returns when all have.
using parallel_for = std::function<void(std::size_t count, std::function<void(std::size_t)> const&)>;

/// What state that grows with the input may use.
struct resources {
    std::shared_ptr<memory_pool> memory;
    std::filesystem::path temp_dir = {};
    bool may_spill = true;
    std::atomic<bool> const* is_stopping = nullptr;
    parallel_for in_parallel = {}; ///< Empty on one thread.

    // Work that runs ahead of its turn must not change what the pool has left for work before it.
    // So it claims nothing up to `unclaimed_bytes`, and past them it first waits for its turn, or throws.
    std::uint64_t unclaimed_bytes = 0;
    std::function<void()> await_turn = {};

    void check_stop() const {
        if (is_stopping != nullptr && is_stopping->load(std::memory_order_relaxed))
            throw interrupted{};
    }
};

/// A share of a pool.
class memory_claim {
public:
    explicit memory_claim(resources const& allowed) : resources_{allowed} {}
    memory_claim(memory_claim const&) = delete;
    memory_claim& operator=(memory_claim const&) = delete;
    ~memory_claim() { release(); }

    bool try_grow_to(std::uint64_t bytes) {
        if (bytes <= std::max(bytes_, resources_.unclaimed_bytes))
            return true;
        if (resources_.await_turn)
            resources_.await_turn();
        // A big claim leaves some of the pool, so that the small arrays inside a huge one need not spill.
        memory_pool& pool = *resources_.memory;
        std::uint64_t const usable = bytes > pool.size() / 16 ? pool.size() - pool.size() / 8 : pool.size();
        std::uint64_t const more = bytes - bytes_;
        if (pool.used_.fetch_add(more) + more > usable) {
            pool.used_ -= more;
            return false;
        }
        bytes_ = bytes;
        return true;
    }

    void release() {
        if (bytes_ != 0)
            resources_.memory->used_ -= std::exchange(bytes_, 0);
    }

private:
    resources const& resources_;
    std::uint64_t bytes_ = 0;
};

} // namespace sluice::detail
