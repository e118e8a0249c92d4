#pragma once

#include "schedule/worker_pool.hpp"

namespace sluice::detail {

/// The threads of one run, what each of them may use, and the flags by which they are stopped.
struct run_threads {
    explicit run_threads(sluice::options const& options)
        : for_caller{options.shared_memory ? options.shared_memory
                                           : std::make_shared<memory_pool>(options.memory),
                     options.temp_dir, options.spill, &is_interrupted},
          pool{options.threads > 1 ? std::make_unique<worker_pool>(options.threads, for_caller, for_workers)
                                   : nullptr} {
        for_caller.held_memory = options.held_memory;
        for_workers = for_caller;
        for_workers.is_stopping = &is_stopping;
        if (pool)
            for_caller.in_parallel = std::bind_front(&worker_pool::for_each, pool.get());
    }

    std::atomic<bool> is_stopping{false};    ///< Set to stop all reading.
    std::atomic<bool> is_interrupted{false}; ///< Set to stop the merging of what has been read, too.
    run_resources for_caller;
    run_resources for_workers;
    std::unique_ptr<worker_pool> pool; ///< Null on one thread.
};

} // namespace sluice::detail
