#include "schedule/file_scheduler.hpp"

#include <array>

namespace sluice::detail {
namespace {

using namespace std::chrono_literals;

constexpr auto report_period = 100ms;
/// A task waits while this much of its results has not been merged.
constexpr std::size_t most_unmerged = 4U << 20U;
/// A bigger file's results might not fit into that.
constexpr std::uint64_t largest_light_file = 8U << 20U;
/// Opening a file costs about as much as reading this many bytes.
constexpr std::uint64_t opening_cost = 4096;

bool is_packed(input_file const& file, std::string const& encoding) {
    std::array<char, signature_size> start{};
    return !plain_text_start({start.data(), file_source{file.path}.read(0, start).size}, encoding, file.path);
}

} // namespace

struct file_scheduler::file_worker {
    file_worker(evaluation_setup const& setup, resources allowed)
        : limits{std::move(allowed)}, driver{setup, limits, nullptr} {}

    resources limits;
    input_driver driver;
};

class file_scheduler::file_task final : public worker_pool::task, result_sink {
public:
    /// With members, the one file is their archive.
    file_task(file_scheduler& owner, std::span<input_file const> files, std::vector<held_member> members = {})
        : owner_{owner}, files_{files}, members_{std::move(members)}, demands_{owner.merger_.demands()} {}

    // Under the scheduler's lock.
    std::deque<std::unique_ptr<batch_result>> results;
    std::size_t unmerged = 0;
    bool has_ended = false;

    void run(unsigned thread) override {
        is_on_owner_ = thread == 0;
        std::unique_ptr<file_worker>& worker = owner_.workers_[thread];
        if (!worker)
            worker = std::make_unique<file_worker>(owner_.setup_, owner_.resources_);
        worker->limits.unclaimed_bytes = worker->limits.memory->size() / 16 / owner_.pool_->threads();
        worker->limits.await_turn = [this] {
            wait_until([this] { return owner_.tasks_.front().get() == this; });
        };
        input_driver& driver = worker->driver;
        driver.begin_run(*this);
        input_driver::read_observer const observer = [&](std::uint64_t bytes, bool /*has_paused*/) {
            owner_.bytes_read_ += bytes;
            if ((unreported_ += bytes) >= 4 * owner_.task_size_) // So that the counts go on, and errors come.
                driver.hand_over();
        };
        for (auto member = members_.begin(); member != members_.end() && !driver.has_hit_limit(); ++member) {
            unreported_ += member->text.size();
            driver.read_member(input_driver::name_of(files_.front()), member->name, member->text);
        }
        for (input_file const& file : files_)
            if (members_.empty() && !driver.has_hit_limit())
                driver.read(file, owner_.start_, observer);
        is_last_ = true;
        driver.hand_over();
    }

private:
    std::shared_ptr<record_demands const> demands() override { return demands_; }

    void take(batch_result& result) override {
        wait_until([this] { return unmerged < most_unmerged; });
        {
            std::scoped_lock const lock{owner_.mutex_};
            if (owner_.spare_.empty())
                owner_.spare_.push_back(std::make_unique<batch_result>());
            results.push_back(std::move(owner_.spare_.back()));
            owner_.spare_.pop_back();
            result.worker_bytes = std::exchange(unreported_, 0);
            unmerged += result.memory();
            std::swap(*results.back(), result);
            has_ended = is_last_;
            if (owner_.tasks_.front().get() != this)
                return;
        }
        owner_.has_results_.notify_one();
    }

    /// The owner's thread cannot wait for itself, so it merges meanwhile.
    template <class Condition>
    void wait_until(Condition is_met) {
        for (;;) {
            if (is_on_owner_)
                owner_.pool_->interrupt_task([&] { owner_.merge_ready(); });
            std::unique_lock lock{owner_.mutex_};
            owner_.resources_.check_stop();
            if (is_met())
                return;
            if (!is_on_owner_) {
                owner_.has_merged_.wait(lock);
            } else {
                lock.unlock();
                owner_.await_results();
            }
        }
    }

    file_scheduler& owner_;
    std::span<input_file const> files_;
    std::vector<held_member> members_;
    std::shared_ptr<record_demands const> demands_;
    std::uint64_t unreported_ = 0;
    bool is_on_owner_ = false;
    bool is_last_ = false;
};

file_scheduler::file_scheduler(evaluation_setup const& setup, resources const& for_workers,
                               std::atomic<bool>& is_stopping, worker_pool* pool, input_driver& in_turn,
                               record_merger& merger, progress_handler const& on_progress)
    : setup_{setup}, resources_{for_workers},
      is_stopping_{is_stopping}, pool_{pool}, in_turn_{in_turn}, merger_{merger}, on_progress_{on_progress},
      workers_(pool != nullptr ? pool->threads() : 0) {}

file_scheduler::~file_scheduler() {
    if (pool_ == nullptr)
        return;
    {
        std::scoped_lock const lock{mutex_};
        if (!tasks_.empty())
            is_stopping_ = true;
    }
    has_merged_.notify_all();
    pool_->drain();
}

bool file_scheduler::is_taken_whole(input_file const& file) const {
    if (pool_ == nullptr || file.path == "-" || (!file.size && file.failure.empty()) ||
        total_size_ <= task_size_)
        return false;
    std::uint64_t const size = file.size.value_or(0);
    if (size <= task_size_ || (size <= largest_light_file && size <= total_size_ / pool_->threads()))
        return true;
    // One thread unpacks a stream, so workers inside it gain no more than about three times.
    bool const is_heavy = size > largest_light_file && setup_.wants_text;
    return !is_heavy && size <= total_size_ / std::min(pool_->threads(), 3U) &&
           is_packed(file, setup_.chosen.encoding);
}

void file_scheduler::submit(std::shared_ptr<file_task> const& task) {
    {
        std::scoped_lock const lock{mutex_};
        tasks_.push_back(task);
    }
    pool_->submit(task);
}

bool file_scheduler::take_member(std::string_view name, std::string_view text) {
    if (tasks_.empty() && members_.empty())
        in_turn_.hand_over();
    if (!merger_.demands()->are_settled)
        return false;
    members_.push_back({std::string{name}, std::string{text}});
    if ((members_size_ += text.size() + opening_cost) > task_size_)
        submit_members();
    return true;
}

void file_scheduler::submit_members() {
    members_size_ = 0;
    submit(std::make_shared<file_task>(*this, std::span{archive_, 1}, std::exchange(members_, {})));
    merge_ready();
    while (tasks_.size() >= most_tasks())
        make_progress();
}

void file_scheduler::finish_members() {
    if (!members_.empty())
        submit_members();
    while (!tasks_.empty())
        make_progress();
}

void file_scheduler::make_progress() {
    if (!merge_ready() && !pool_->help())
        await_results();
}

std::span<input_file const> file_scheduler::submit_files(std::span<input_file const> files) {
    while (!files.empty() && is_taken_whole(files.front()) && tasks_.size() < most_tasks() &&
           merger_.demands()->are_settled) {
        std::size_t count = 1;
        for (std::uint64_t size = files.front().size.value_or(0);
             count < files.size() && is_taken_whole(files[count]); ++count)
            if ((size += files[count].size.value_or(0) + opening_cost) > 2 * task_size_)
                break;
        submit(std::make_shared<file_task>(*this, files.first(count)));
        files = files.subspan(count);
    }
    return files;
}

void file_scheduler::report_progress(bool at_once) {
    auto const now = std::chrono::steady_clock::now();
    if (!at_once && now < next_report_)
        return;
    next_report_ = now + report_period;
    merger_.flush();
    if (on_progress_)
        on_progress_(bytes_read_);
}

bool file_scheduler::merge_ready() {
    bool has_merged = false;
    std::unique_lock lock{mutex_};
    while (!tasks_.empty() && !tasks_.front()->results.empty()) {
        file_task& task = *tasks_.front();
        std::unique_ptr<batch_result> result = std::move(task.results.front());
        task.results.pop_front();
        bool const was_full = task.unmerged >= most_unmerged;
        task.unmerged -= result->memory();
        bool const is_last = task.has_ended && task.results.empty();
        lock.unlock();
        resources_.check_stop();
        merger_.take(*result);
        lock.lock();
        spare_.push_back(std::move(result));
        if (is_last)
            tasks_.pop_front();
        if (was_full || is_last)
            has_merged_.notify_all();
        has_merged = true;
    }
    lock.unlock();
    report_progress(false);
    return has_merged;
}

void file_scheduler::await_results() {
    {
        std::unique_lock lock{mutex_};
        has_results_.wait_for(lock, report_period / 2, [&] { return !tasks_.front()->results.empty(); });
    }
    pool_->rethrow_failure();
    resources_.check_stop();
}

void file_scheduler::read_in_turn(input_file const& file) {
    auto const observer = [&](std::uint64_t bytes, bool has_paused) {
        bytes_read_ += bytes;
        if (tasks_.empty())
            in_turn_.hand_over();
        report_progress(has_paused);
    };
    archive_ = &file;
    // A limit on all members together must strike at its very byte.
    in_turn_.read(file, start_, observer, pool_ != nullptr && !setup_.chosen.max_input_size ? this : nullptr);
    in_turn_.hand_over();
}

void file_scheduler::read(std::span<input_file const> files) {
    for (input_file const& file : files)
        total_size_ += file.size.value_or(0) + (files.size() > 1 ? opening_cost : 0);
    while (!files.empty() || !tasks_.empty()) {
        resources_.check_stop();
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
