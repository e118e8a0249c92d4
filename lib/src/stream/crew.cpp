#include "stream/crew.hpp"

#include <csignal>

namespace sluice::detail {

crew::~crew() {
    {
        std::scoped_lock const lock{mutex_};
        is_closing_ = true;
    }
    has_work_.notify_all();
    for (std::thread& worker : workers_)
        worker.join();
}

void crew::start_workers() {
    // Workers inherit a full mask, so that signals go to the application's own threads.
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    try {
        while (workers_.size() < wanted_workers_)
            workers_.emplace_back(&crew::work, this);
    } catch (std::exception const&) { // The caller does what no worker takes.
    }
    wanted_workers_ = 0;
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

void crew::push(std::unique_ptr<batch> next) {
    if (wanted_workers_ != 0)
        start_workers();
    next->progress = batch::stage::waiting;
    {
        std::scoped_lock const lock{mutex_};
        queue_.push_back(std::move(next));
    }
    has_work_.notify_one();
}

bool crew::run_one(std::unique_lock<std::mutex>& lock) {
    auto const found =
        std::ranges::find(queue_, batch::stage::waiting, [](auto const& queued) { return queued->progress; });
    if (found == queue_.end())
        return false;
    batch& mine = **found;
    mine.progress = batch::stage::running;
    lock.unlock();
    try {
        if (mine.ahead.job.plan)
            mine.ahead.run(lane_, mine.bytes.text());
    } catch (std::exception const&) { // The calling thread will meet the same trouble, and can report it.
        mine.ahead.clear();
    }
    lock.lock();
    mine.progress = batch::stage::done;
    has_finished_.notify_one();
    return true;
}

void crew::work() {
    std::unique_lock lock{mutex_};
    while (!is_closing_)
        if (!run_one(lock))
            has_work_.wait(lock);
}

std::unique_ptr<batch> crew::take_front() {
    std::unique_ptr<batch> front = std::move(queue_.front());
    queue_.pop_front();
    return front;
}

std::unique_ptr<batch> crew::pop_done() {
    std::scoped_lock const lock{mutex_};
    return !queue_.empty() && queue_.front()->progress == batch::stage::done ? take_front() : nullptr;
}

std::unique_ptr<batch> crew::pop() {
    std::unique_lock lock{mutex_};
    while (queue_.front()->progress == batch::stage::running)
        if (!run_one(lock))
            has_finished_.wait(lock);
    return take_front();
}

void crew::clear() {
    std::unique_lock lock{mutex_};
    while (!queue_.empty()) {
        has_finished_.wait(lock, [&] { return queue_.front()->progress != batch::stage::running; });
        queue_.pop_front();
    }
}

} // namespace sluice::detail
