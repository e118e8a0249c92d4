#include "schedule/worker_pool.hpp"

#include <chrono>
#include <csignal>
#include <ctime>
#include <utility>

#include <pthread.h>

#include "runtime/work_scope.hpp"

namespace sluice::detail {
namespace {

std::int64_t thread_nanoseconds() {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * 1'000'000'000 + now.tv_nsec;
}

} // namespace

worker_pool::~worker_pool() {
    {
        std::scoped_lock const held{mutex_};
        is_closing_ = true;
    }
    has_work_.notify_all();
    for (std::thread& worker : workers_)
        worker.join();
}

void worker_pool::start_workers() {
    if (std::exchange(has_started_, true))
        return;
    workers_.reserve(threads_ - 1);
    // Workers inherit a full mask, so that signals go to the application's own threads.
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    try {
        while (workers_.size() + 1 < threads_)
            workers_.emplace_back(&worker_pool::work, this, workers_.size() + 1);
    } catch (std::exception const&) { // The others do their work, and the summary says so.
        refused_threads_ = threads_ - 1 - static_cast<unsigned>(workers_.size());
    }
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

template <class Work>
void worker_pool::run_unlocked(lock& held, Work work) {
    ++running_tasks_;
    held.unlock();
    std::exception_ptr failure;
    std::int64_t const start = thread_nanoseconds();
    try {
        work();
    } catch (...) {
        failure = std::current_exception();
    }
    task_nanoseconds_ += thread_nanoseconds() - start;
    held.lock();
    --running_tasks_;
    if (failure && !failure_)
        failure_ = std::move(failure);
}

void worker_pool::run_next(lock& held, unsigned thread) {
    std::shared_ptr<task> const next = std::move(queue_.front());
    queue_.pop_front();
    run_unlocked(held, [&] { next->run(thread); });
    next->is_done_.store(true, std::memory_order_release);
    if (awaited_ == nullptr || awaited_ == next.get())
        has_finished_.notify_one();
}

void worker_pool::run_loop(lock& held, loop& shared, std::size_t max_calls) {
    run_unlocked(held, [&] {
        for (std::size_t calls = 0, number = 0; calls < max_calls && (number = shared.next++) < shared.count;
             ++calls)
            shared.call(number);
    });
}

void worker_pool::work(unsigned thread) {
    work_scope const scope{&of_workers_};
    lock held{mutex_};
    while (!is_closing_) {
        if (loop* const shared = loop_; shared != nullptr && shared->next < shared->count) {
            ++shared->workers_inside;
            run_loop(held, *shared, shared->count);
            if (--shared->workers_inside == 0)
                has_finished_.notify_one();
        } else if (!queue_.empty()) {
            run_next(held, thread);
        } else {
            ++idle_workers_;
            has_work_.wait(held);
            --idle_workers_;
        }
    }
}

void worker_pool::interrupt_task(std::function<void()> const& work) {
    std::int64_t const start = thread_nanoseconds();
    work();
    task_nanoseconds_ -= thread_nanoseconds() - start;
}

void worker_pool::submit(std::shared_ptr<task> next) {
    start_workers();
    next->is_done_ = false;
    {
        std::scoped_lock const held{mutex_};
        queue_.push_back(std::move(next));
    }
    has_work_.notify_one();
}

void worker_pool::cancel(task& unwanted) {
    std::scoped_lock const held{mutex_};
    if (std::erase_if(queue_, [&](auto const& queued) { return queued.get() == &unwanted; }) != 0)
        unwanted.is_done_ = true;
}

void worker_pool::drain() {
    lock held{mutex_};
    for (auto const& queued : queue_)
        queued->is_done_ = true;
    queue_.clear();
    has_finished_.wait(held, [&] { return running_tasks_ == 0; });
    failure_ = nullptr;
}

void worker_pool::rethrow_failure(lock& /*held*/) {
    if (failure_)
        std::rethrow_exception(failure_);
}

void worker_pool::rethrow_failure() {
    lock held{mutex_};
    rethrow_failure(held);
}

bool worker_pool::help() {
    lock held{mutex_};
    bool const helps = queue_.size() > idle_workers_;
    if (helps)
        run_next(held, 0);
    rethrow_failure(held);
    return helps;
}

void worker_pool::wait(task const& awaited) {
    constexpr std::chrono::milliseconds poll_period{10};
    lock held{mutex_};
    while (!awaited.is_done() && !failure_) {
        if (queue_.size() > idle_workers_) {
            run_next(held, 0);
        } else {
            awaited_ = &awaited;
            bool const is_late = has_finished_.wait_for(held, poll_period) == std::cv_status::timeout;
            awaited_ = nullptr;
            if (is_late) {
                held.unlock();
                of_owner_.poll();
                held.lock();
            }
        }
    }
    rethrow_failure(held);
}

void worker_pool::for_each(std::size_t count, std::function<void(std::size_t)> const& call) {
    start_workers();
    loop shared{call, count};
    lock held{mutex_};
    loop_ = &shared;
    has_work_.notify_all();
    // The owner takes its share, and more only while every worker is busy with something else.
    run_loop(held, shared, count / threads_);
    while (shared.next < count && idle_workers_ + shared.workers_inside == 0)
        run_loop(held, shared, 1);
    has_finished_.wait(held, [&] { return shared.next >= count && shared.workers_inside == 0; });
    loop_ = nullptr;
    rethrow_failure(held);
}

} // namespace sluice::detail
