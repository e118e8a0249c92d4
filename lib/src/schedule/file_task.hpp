#pragma once

#include "schedule/input_driver.hpp"

namespace sluice::detail {

/// A small member of an archive, decoded.
struct held_member {
    std::string name;
    std::string text;
};

class file_task;

/// What the tasks of one `file_scheduler` share with it.
struct file_exchange {
    /// One thread's means of reading. Its reader gives its results to the task that is running.
    struct file_worker {
        file_worker(schedule_setup const& setup, run_resources of_workers);

        file_task* task = nullptr;
        run_resources resources;
        input_driver driver;
    };

    schedule_setup setup;
    run_resources const& resources;
    /// Only the caller's thread merges results. A task that runs on that thread would wait for itself, so it
    /// calls this to merge while it waits.
    std::function<void(bool must_wait)> merge_meanwhile;
    file_time start = file_time_now();
    std::atomic<std::uint64_t> bytes_read{0};
    std::vector<std::unique_ptr<file_worker>> workers = {}; ///< Each thread makes its own.

    std::mutex mutex = {};
    std::condition_variable has_results = {};
    std::condition_variable has_merged = {};
    std::vector<std::unique_ptr<read_result>> spare = {};
};

/// Reads whole files, or members of one archive, and passes their results on as they come.
class file_task final : public worker_pool::task {
public:
    /// A task waits while this much of its results has not been merged.
    static constexpr std::size_t max_unmerged = 4U << 20U;

    /// If there are members, `files` holds only their archive.
    file_task(file_exchange& exchange, std::span<input_file const> files, std::vector<held_member> members)
        : exchange_{exchange}, files_{files}, members_{std::move(members)} {}

    // The exchange's mutex guards these.
    std::deque<std::unique_ptr<read_result>> results;
    std::size_t unmerged = 0;
    bool is_first = false; ///< All earlier tasks have been merged.
    bool has_ended = false;

    void run(unsigned thread) override;
    void publish(std::unique_ptr<read_result>& result);
    void await_turn();

private:
    void wait_until(std::function<bool()> const& is_met);

    file_exchange& exchange_;
    std::span<input_file const> files_;
    std::vector<held_member> members_;
    std::uint64_t unreported_ = 0;
    bool is_on_caller_ = false;
    bool is_last_result_ = false;
};

} // namespace sluice::detail
