#pragma once

#include <chrono>

#include "records/record_merger.hpp"
#include "schedule/input_driver.hpp"

namespace sluice::detail {

/// Reads many files. Workers take small and packed files whole, many at once, and their results are merged in
/// the files' order. A big plain file, or a pipe, is read in its turn, with the workers ahead inside it, or
/// on the small members of an archive.
class file_scheduler final : member_handler {
public:
    using progress_handler = std::function<void(std::uint64_t bytes_read)>;

    /// `pool` is null on one thread. The workers stop when `is_stopping` is set.
    file_scheduler(evaluation_setup const& setup, resources const& for_workers,
                   std::atomic<bool>& is_stopping, worker_pool* pool, input_driver& in_turn,
                   record_merger& merger, progress_handler const& on_progress);
    file_scheduler(file_scheduler const&) = delete;
    file_scheduler& operator=(file_scheduler const&) = delete;
    ~file_scheduler() override;

    void read(std::span<input_file const> files);

private:
    class file_task;
    struct file_worker;

    struct held_member {
        std::string name;
        std::string text;
    };

    [[nodiscard]] std::size_t largest_member() const override { return 8 * task_size_; }
    bool take_member(std::string_view name, std::string_view text) override;
    void finish_members() override;
    void submit_members();

    [[nodiscard]] std::size_t most_tasks() const { return 2 * std::size_t{pool_->threads()} + 2; }
    void submit(std::shared_ptr<file_task> const& task);
    /// Merges, helps or waits, once.
    void make_progress();

    [[nodiscard]] bool is_taken_whole(input_file const& file) const;
    /// Submits tasks for the leading files that workers take whole, while there is space, and returns the
    /// rest.
    std::span<input_file const> submit_files(std::span<input_file const> files);
    void read_in_turn(input_file const& file);
    /// Returns whether there was anything to merge.
    bool merge_ready();
    void await_results();
    void report_progress(bool at_once);

    evaluation_setup const& setup_;
    resources const& resources_;
    std::atomic<bool>& is_stopping_;
    worker_pool* pool_;
    input_driver& in_turn_;
    record_merger& merger_;
    progress_handler const& on_progress_;
    std::size_t task_size_ = chosen_batch_size();
    file_time start_ = file_time_now();
    std::uint64_t total_size_ = 0;
    std::atomic<std::uint64_t> bytes_read_{0};
    std::chrono::steady_clock::time_point next_report_ = std::chrono::steady_clock::now();
    std::vector<std::unique_ptr<file_worker>> workers_; ///< Each thread makes its own.

    input_file const* archive_ = nullptr; ///< The file that is read in its turn.
    std::vector<held_member> members_;
    std::size_t members_size_ = 0;

    std::mutex mutex_;
    std::condition_variable has_results_;
    std::condition_variable has_merged_;
    std::deque<std::shared_ptr<file_task>> tasks_;
    std::vector<std::unique_ptr<batch_result>> spare_;
};

} // namespace sluice::detail
