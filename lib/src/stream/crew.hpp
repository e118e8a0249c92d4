#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "stream/block.hpp"
#include "stream/speculation.hpp"

namespace sluice::detail {

/// A block, and what the lane found in it ahead of its turn.
struct batch {
    enum class stage : std::uint8_t { waiting, running, done };

    block bytes;
    speculation ahead;
    stage progress = stage::waiting;
};

/// A queue of batches, and the threads that run the lane over them. Only one thread may call it.
class crew {
public:
    crew(kernel const& lane, unsigned workers) : lane_{lane}, wanted_workers_{workers} {}
    crew(crew const&) = delete;
    crew& operator=(crew const&) = delete;
    ~crew();

    [[nodiscard]] std::size_t size() const { return queue_.size(); }
    void push(std::unique_ptr<batch> next);

    /// The oldest batch, if a worker has finished it.
    std::unique_ptr<batch> pop_done();
    /// The oldest batch, done or not begun. While a worker has it, the caller runs later ones.
    std::unique_ptr<batch> pop();
    void clear();

private:
    void start_workers();
    void work();
    /// Returns false if none is waiting.
    bool run_one(std::unique_lock<std::mutex>& lock);
    std::unique_ptr<batch> take_front();

    kernel const& lane_;
    unsigned wanted_workers_;
    std::mutex mutex_;
    std::condition_variable has_work_;
    std::condition_variable has_finished_;
    std::deque<std::unique_ptr<batch>> queue_;
    bool is_closing_ = false;
    std::vector<std::thread> workers_;
};

} // namespace sluice::detail
