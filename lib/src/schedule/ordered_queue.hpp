#pragma once

#include "schedule/worker_pool.hpp"

namespace sluice::detail {

/// Tasks that run on any thread, and whose results are taken in the order in which they were pushed. Both the
/// batches of a text and whole files go through one. Only the pool's owner may use it.
template <class Task>
class ordered_queue {
public:
    explicit ordered_queue(worker_pool* pool) : pool_{pool} {}

    [[nodiscard]] bool empty() const { return tasks_.empty(); }
    [[nodiscard]] std::size_t size() const { return tasks_.size(); }
    /// Two tasks for each thread, and a few more, keep all busy. No more wait, so a slow consumer slows the
    /// input.
    [[nodiscard]] std::size_t capacity(std::size_t more = 2) const {
        return 2 * std::size_t{pool_->threads()} + more;
    }
    Task& operator[](std::size_t at) const { return *tasks_[at]; }

    void push(std::shared_ptr<Task> task) { pool_->submit(tasks_.emplace_back(std::move(task))); }
    /// Takes out the first task. If it has not begun, it never runs.
    std::shared_ptr<Task> pop() {
        std::shared_ptr<Task> first = std::move(tasks_.front());
        tasks_.pop_front();
        if (!first->is_done())
            pool_->cancel(*first);
        return first;
    }

private:
    worker_pool* pool_;
    std::deque<std::shared_ptr<Task>> tasks_;
};

} // namespace sluice::detail
