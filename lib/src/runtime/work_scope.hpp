#pragma once
// A pattern can take seconds on one string, deep inside an engine, where nothing else knows the run. So the
// run names its resources for the thread, and the slow pattern engines find them here.

#include "runtime/resources.hpp"

namespace sluice::detail {

/// While one lives, slow work on its thread answers to its resources. Scopes nest.
class work_scope {
public:
    /// With null, the work is never interrupted.
    explicit work_scope(run_resources const* resources);
    work_scope(work_scope const&) = delete;
    work_scope& operator=(work_scope const&) = delete;
    ~work_scope();

    /// So many steps pass between two polls. They take about a millisecond.
    static constexpr std::uint64_t poll_period = 1U << 17U;

    /// Counts steps of slow work, and polls when it is due. So it may throw `interrupted`.
    static void spend(std::uint64_t steps);
    /// The pool for what the work holds, or null.
    static std::shared_ptr<memory_pool> held_memory();

private:
    run_resources const* resources_;
    work_scope* outer_;
    std::uint64_t unpolled_steps_ = 0;
};

/// Spends the steps of one loop that counts them itself.
class step_meter {
public:
    /// `steps` is the loop's count so far.
    void reach(std::uint64_t steps) {
        if (steps - spent_ >= work_scope::poll_period) [[unlikely]]
            finish(steps);
    }
    void finish(std::uint64_t steps) { work_scope::spend(steps - std::exchange(spent_, steps)); }

private:
    std::uint64_t spent_ = 0;
};

} // namespace sluice::detail
