#include "runtime/work_scope.hpp"

namespace sluice::detail {
namespace {

thread_local work_scope* innermost_scope = nullptr;

} // namespace

work_scope::work_scope(run_resources const* resources)
    : resources_{resources}, outer_{std::exchange(innermost_scope, this)} {}

work_scope::~work_scope() {
    innermost_scope = outer_;
}

void work_scope::spend(std::uint64_t steps) {
    work_scope* const scope = innermost_scope;
    if (scope == nullptr || scope->resources_ == nullptr || (scope->unpolled_steps_ += steps) < poll_period)
        return;
    scope->unpolled_steps_ = 0;
    scope->resources_->poll();
}

std::shared_ptr<memory_pool> work_scope::held_memory() {
    work_scope const* const scope = innermost_scope;
    return scope != nullptr && scope->resources_ != nullptr ? scope->resources_->held_memory : nullptr;
}

} // namespace sluice::detail
