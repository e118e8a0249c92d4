#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "runtime/resources.hpp"

namespace sluice::detail {

/// Runs tasks in the order in which they come. Its owner's thread counts as one of its threads, number 0, and
/// is the only one that may call it. The others start with the first task.
class worker_pool : boost::noncopyable {
public:
    class task : public interface {
    public:
        virtual void run(unsigned thread) = 0;
        [[nodiscard]] bool is_done() const { return is_done_.load(std::memory_order_acquire); }

    private:
        friend class worker_pool;
        std::atomic<bool> is_done_{false};
    };

    /// The owner polls `of_owner` while it waits for a task. Neither set of resources is used before the
    /// first task.
    worker_pool(unsigned threads, run_resources const& of_owner, run_resources const& of_workers)
        : threads_{threads}, of_owner_{of_owner}, of_workers_{of_workers} {}
    ~worker_pool();

    [[nodiscard]] unsigned threads() const { return threads_; }
    /// How many threads the system has refused to start.
    [[nodiscard]] unsigned refused_threads() const { return refused_threads_; }
    /// The CPU time that tasks have taken since the last `reset`.
    [[nodiscard]] double task_seconds() const { return static_cast<double>(task_nanoseconds_) / 1e9; }

    /// Lets a task on the owner's thread call other work, whose time does not count in `task_seconds`.
    void interrupt_task(std::function<void()> const& work);

    void submit(std::shared_ptr<task> next);
    /// A task that has not begun counts as done, and never runs.
    void cancel(task& unwanted);
    /// Cancels all that it can, waits for the rest, and forgets their exceptions.
    void drain();
    void reset() {
        drain();
        task_nanoseconds_ = 0;
    }

    // These throw what any task has thrown.

    /// Runs the next task, unless a worker is free for it. Returns whether it did.
    bool help();
    void wait(task const& awaited);
    /// Calls the function once for each number below `count`, before any task, and returns when all have.
    void for_each(std::size_t count, std::function<void(std::size_t)> const& call);
    void rethrow_failure();

private:
    using lock = std::unique_lock<std::mutex>;

    struct loop {
        std::function<void(std::size_t)> const& call;
        std::size_t count;
        std::atomic<std::size_t> next{0};
        unsigned workers_inside = 0;
    };

    void start_workers();
    void work(unsigned thread);
    template <class Work>
    void run_unlocked(lock& held, Work work);
    void run_next(lock& held, unsigned thread);
    void run_loop(lock& held, loop& shared, std::size_t max_calls);
    void rethrow_failure(lock& held);

    unsigned threads_;
    run_resources const& of_owner_;
    run_resources const& of_workers_;
    unsigned refused_threads_ = 0;
    bool has_started_ = false;
    std::atomic<std::int64_t> task_nanoseconds_{0};

    std::mutex mutex_;
    std::condition_variable has_work_;
    std::condition_variable has_finished_;
    std::deque<std::shared_ptr<task>> queue_;
    loop* loop_ = nullptr;
    task const* awaited_ = nullptr; ///< Null while the owner waits for anything else.
    unsigned idle_workers_ = 0;
    unsigned running_tasks_ = 0;
    std::exception_ptr failure_;
    bool is_closing_ = false;
    std::vector<std::thread> workers_;
};

/// Tasks that run on any thread, and whose results are taken in the order in which they were pushed. Both the
/// batches of a text and whole files go through one. Only the pool's owner may use it.
template <class Task>
class ordered_queue {
public:
    explicit ordered_queue(worker_pool* pool) : pool_{pool} {}

    [[nodiscard]] bool empty() const { return tasks_.empty(); }
    [[nodiscard]] std::size_t size() const { return tasks_.size(); }
    /// Two tasks for each thread, and a few more, keep all threads busy. No more are queued, so a slow
    /// consumer slows the input.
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
