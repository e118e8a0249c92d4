#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <memory>
#include <stdexcept>
#include <utility>

#include <sluice/options.hpp>

#include "runtime/interface.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// The run cannot go on for want of memory, disk or permission to read more.
struct limit_error : std::runtime_error {
    limit_error(std::string_view option_name, std::string const& message)
        : std::runtime_error{message}, option{option_name} {}

    std::string_view option; ///< The name of the option that sets the limit.
};

/// Unwinds a run that was asked to stop.
struct interrupted : std::exception {};

/// Unwinds work that runs apart from its surroundings, and needs more memory than such work may take.
struct over_budget : std::exception {};

/// Calls the function once for each number below the count, on any threads, and returns when all have.
using parallel_for = std::function<void(std::size_t count, std::function<void(std::size_t)> const&)>;

/// The memory, disk and threads that a run may use, and the flag that stops it.
struct run_resources {
    std::shared_ptr<memory_pool> memory;
    std::filesystem::path temp_dir = {};
    bool may_spill = true;
    std::atomic<bool> const* is_stopping = nullptr;
    parallel_for in_parallel = {}; ///< Empty on one thread.

    // Work that runs ahead of its turn must not change what the pool has left for work before it.
    // So it claims nothing up to `unclaimed_bytes`, and past them it first waits for its turn, or throws.
    std::uint64_t unclaimed_bytes = 0;
    std::function<void()> await_turn = {};

    std::shared_ptr<memory_pool> held_memory = {};  ///< Null if what is held has no budget.
    std::function<void()> const* on_busy = nullptr; ///< The user's callback. Null for workers.

    /// The resources for work whose result may be thrown away. Such work throws `over_budget` if it needs
    /// much memory, and is then done again in its turn.
    [[nodiscard]] run_resources speculative() const {
        return {.memory = memory,
                .is_stopping = is_stopping,
                .unclaimed_bytes = std::min<std::uint64_t>(memory->size() / 16, 4U << 20U),
                .await_turn = [] { throw over_budget{}; }};
    }

    void check_stop() const {
        if (is_stopping != nullptr && is_stopping->load(std::memory_order_relaxed))
            throw interrupted{};
    }
    /// Long work calls this every few milliseconds.
    void poll() const {
        if (on_busy != nullptr && *on_busy)
            (*on_busy)();
        check_stop();
    }
};

inline void resize_or_end_run(memory_lease& lease, std::uint64_t bytes) {
    if (!lease.try_resize(bytes))
        throw limit_error{"memory", "the memory that all runs share is used up (--memory)"};
}

/// A share of a pool, for state that can spill.
class memory_claim : boost::noncopyable {
public:
    explicit memory_claim(run_resources const& resources) : resources_{resources} {}
    ~memory_claim() { release(); }

    bool try_grow_to(std::uint64_t bytes) {
        if (bytes <= std::max(bytes_, resources_.unclaimed_bytes))
            return true;
        if (resources_.await_turn)
            resources_.await_turn();
        if (memory_pool& pool = *resources_.memory; !pool.try_grow(bytes_, bytes, pool.size()))
            return false;
        bytes_ = bytes;
        return true;
    }

    void release() {
        if (bytes_ != 0)
            resources_.memory->used_ -= std::exchange(bytes_, 0);
    }

private:
    run_resources const& resources_;
    std::uint64_t bytes_ = 0;
};

} // namespace sluice::detail
