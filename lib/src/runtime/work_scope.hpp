#pragma once
// A pattern can take seconds on one string, deep inside an engine, where nothing else knows the run. So the
// run names its resources for the thread, and the slow pattern engines find them here.

#include "runtime/resources.hpp"

namespace sluice::detail {

/// While a scope lives, slow work on its thread polls its resources and draws on their memory. Scopes nest.
class work_scope : boost::noncopyable {
public:
    /// With null, the work is never interrupted.
    explicit work_scope(run_resources const* resources)
        : resources_{resources}, outer_{std::exchange(innermost, this)} {}
    ~work_scope() { innermost = outer_; }

    /// The number of steps between two polls, which is about a millisecond of work.
    static constexpr std::uint64_t poll_period = 1U << 17U;

    /// Counts steps of slow work, and polls when that is due. A poll may throw `interrupted`.
    static void spend(std::uint64_t steps) {
        if (!has_resources() || (innermost->unpolled_steps_ += steps) < poll_period)
            return;
        innermost->unpolled_steps_ = 0;
        innermost->resources_->poll();
    }
    /// The pool for the memory that the work holds, or null.
    static std::shared_ptr<memory_pool> held_memory() {
        return has_resources() ? innermost->resources_->held_memory : nullptr;
    }

private:
    static bool has_resources() { return innermost != nullptr && innermost->resources_ != nullptr; }

    static inline thread_local work_scope* innermost = nullptr;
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
