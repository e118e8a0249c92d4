#pragma once

#include <chrono>

#include "schedule/file_task.hpp"
#include "schedule/run_threads.hpp"

namespace sluice::detail {

using progress_handler = std::function<void(std::uint64_t bytes_read)>;

/// Reads many files. Workers take small and compressed files whole, many at once, and their results are
/// merged in the files' order. A big plain file, or a pipe, is read in its turn, with the workers ahead
/// inside it, or on the small members of an archive.
class file_scheduler final : member_handler {
public:
    file_scheduler(schedule_setup const& setup, run_threads& threads, input_driver& in_turn,
                   progress_handler const& on_progress);
    ~file_scheduler() override;

    void read(std::span<input_file const> files);

private:
    [[nodiscard]] std::size_t max_member_size() const override { return 8 * task_size_; }
    bool take_member(std::string_view name, std::string_view text) override;
    void finish_members() override;
    void submit_members();

    [[nodiscard]] bool is_taken_whole(input_file const& file) const;
    void submit(std::span<input_file const> files, std::vector<held_member> members = {});
    /// Submits the leading files that workers take whole, while there is space, and returns the rest.
    std::span<input_file const> submit_files(std::span<input_file const> files);
    void read_in_turn(input_file const& file);

    /// Merges the results that are ready, or else runs one task, or else waits for results.
    void make_progress();
    /// Returns whether there was anything to merge.
    bool merge_ready();
    void await_results();
    void report_progress(bool at_once);

    run_threads& threads_;
    consumer& consumer_;
    input_driver& in_turn_;
    progress_handler const& on_progress_;
    std::size_t task_size_;
    file_exchange exchange_;
    ordered_queue<file_task> tasks_;
    std::uint64_t total_size_ = 0;
    std::chrono::steady_clock::time_point next_report_ = std::chrono::steady_clock::now();

    input_file const* archive_ = nullptr; ///< The file that is read in its turn.
    std::vector<held_member> members_;
    std::size_t members_size_ = 0;
};

} // namespace sluice::detail
