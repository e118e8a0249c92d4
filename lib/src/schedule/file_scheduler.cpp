#include "schedule/file_scheduler.hpp"

#include <array>

namespace sluice::detail {
namespace {

using namespace std::chrono_literals;

constexpr auto report_period = 100ms;
/// A bigger file's results might not fit into what a task may leave unmerged.
constexpr std::uint64_t max_light_file_size = 8U << 20U;
/// Opening a file costs about as much as reading this many bytes.
constexpr std::uint64_t opening_cost = 4096;

bool is_compressed(input_file const& file, std::string const& encoding) {
    std::array<char, signature_size> start{};
    return !plain_text_start({start.data(), file_source{file.path}.read(0, start).size}, encoding, file.path);
}

} // namespace

file_scheduler::file_scheduler(schedule_setup const& setup, run_threads& threads, input_driver& in_turn,
                               progress_handler const& on_progress)
    : threads_{threads}, consumer_{setup.consumer}, in_turn_{in_turn}, on_progress_{on_progress},
      task_size_{setup.tuning.batch_size}, exchange_{setup, threads.for_workers, {}},
      tasks_{threads.pool.get()} {
    exchange_.workers.resize(setup.options.threads);
    exchange_.merge_meanwhile = [this](bool must_wait) {
        if (must_wait)
            await_results();
        threads_.pool->interrupt_task([this] { merge_ready(); });
    };
}

file_scheduler::~file_scheduler() {
    if (!threads_.pool)
        return;
    {
        std::scoped_lock const lock{exchange_.mutex};
        if (!tasks_.empty())
            threads_.is_stopping = true;
    }
    exchange_.has_merged.notify_all();
    threads_.pool->drain();
}

bool file_scheduler::is_taken_whole(input_file const& file) const {
    if (!threads_.pool || file.path == "-" || (!file.size && file.failure.empty()) ||
        total_size_ <= task_size_)
        return false;
    std::uint64_t const size = file.size.value_or(0);
    if (size <= task_size_ || (size <= max_light_file_size && size <= total_size_ / threads_.pool->threads()))
        return true;
    // One thread decompresses a stream, so workers inside it gain no more than about three times.
    bool const is_heavy = size > max_light_file_size && consumer_.keeps_text();
    return !is_heavy && size <= total_size_ / std::min(threads_.pool->threads(), 3U) &&
           is_compressed(file, exchange_.setup.options.encoding);
}

void file_scheduler::submit(std::span<input_file const> files, std::vector<held_member> members) {
    auto task = std::make_shared<file_task>(exchange_, files, std::move(members));
    task->is_first = tasks_.empty();
    tasks_.push(std::move(task));
}

bool file_scheduler::take_member(std::string_view name, std::string_view text) {
    if (tasks_.empty() && members_.empty())
        in_turn_.hand_over();
    if (!consumer_.can_read_ahead())
        return false;
    members_.push_back({std::string{name}, std::string{text}});
    if ((members_size_ += text.size() + opening_cost) > task_size_)
        submit_members();
    return true;
}

void file_scheduler::submit_members() {
    members_size_ = 0;
    submit(std::span{archive_, 1}, std::exchange(members_, {}));
    merge_ready();
    while (tasks_.size() >= tasks_.capacity())
        make_progress();
}

void file_scheduler::finish_members() {
    if (!members_.empty())
        submit_members();
    while (!tasks_.empty())
        make_progress();
}

void file_scheduler::make_progress() {
    if (!merge_ready() && !threads_.pool->help())
        await_results();
}

std::span<input_file const> file_scheduler::submit_files(std::span<input_file const> files) {
    while (!files.empty() && is_taken_whole(files.front()) && tasks_.size() < tasks_.capacity() &&
           consumer_.can_read_ahead()) {
        std::size_t count = 1;
        for (std::uint64_t size = files.front().size.value_or(0);
             count < files.size() && is_taken_whole(files[count]); ++count)
            if ((size += files[count].size.value_or(0) + opening_cost) > 2 * task_size_)
                break;
        submit(files.first(count));
        files = files.subspan(count);
    }
    return files;
}

void file_scheduler::report_progress(bool at_once) {
    auto const now = std::chrono::steady_clock::now();
    if (!at_once && now < next_report_)
        return;
    next_report_ = now + report_period;
    consumer_.flush();
    if (on_progress_)
        on_progress_(exchange_.bytes_read);
}

bool file_scheduler::merge_ready() {
    bool has_merged = false;
    std::unique_lock lock{exchange_.mutex};
    while (!tasks_.empty() && !tasks_[0].results.empty()) {
        file_task& task = tasks_[0];
        std::unique_ptr<read_result> result = std::move(task.results.front());
        task.results.pop_front();
        bool const was_full = task.unmerged >= file_task::max_unmerged;
        task.unmerged -= result->memory();
        bool const is_last = task.has_ended && task.results.empty();
        lock.unlock();
        exchange_.resources.check_stop();
        consumer_.take(*result);
        lock.lock();
        exchange_.spare.push_back(std::move(result));
        if (is_last)
            tasks_.pop();
        if (!tasks_.empty())
            tasks_[0].is_first = true;
        if (was_full || is_last)
            exchange_.has_merged.notify_all();
        has_merged = true;
    }
    lock.unlock();
    report_progress(false);
    return has_merged;
}

void file_scheduler::await_results() {
    {
        std::unique_lock lock{exchange_.mutex};
        exchange_.has_results.wait_for(lock, report_period / 2, [&] { return !tasks_[0].results.empty(); });
    }
    threads_.pool->rethrow_failure();
    exchange_.resources.check_stop();
}

void file_scheduler::read_in_turn(input_file const& file) {
    auto const observer = [&](std::uint64_t bytes, bool has_paused) {
        exchange_.bytes_read += bytes;
        if (tasks_.empty())
            in_turn_.hand_over();
        report_progress(has_paused);
    };
    archive_ = &file;
    // `max_input_size` counts all members together and must strike at the exact byte, so with it no member is
    // read out of turn.
    in_turn_.read(file, exchange_.start, observer,
                  threads_.pool && !exchange_.setup.options.max_input_size ? this : nullptr);
    in_turn_.hand_over();
}

void file_scheduler::read(std::span<input_file const> files) {
    for (input_file const& file : files)
        total_size_ += file.size.value_or(0) + (files.size() > 1 ? opening_cost : 0);
    while (!files.empty() || !tasks_.empty()) {
        exchange_.resources.check_stop();
        files = submit_files(files);
        if (tasks_.empty()) {
            read_in_turn(files.front());
            files = files.subspan(1);
        } else {
            make_progress();
        }
    }
    report_progress(true);
}

} // namespace sluice::detail
