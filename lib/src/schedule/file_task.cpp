#include "schedule/file_task.hpp"

namespace sluice::detail {

file_exchange::file_worker::file_worker(schedule_setup const& setup, run_resources of_workers)
    : resources{std::move(of_workers)},
      driver(setup, resources, nullptr, [this](auto& result) { task->publish(result); }) {
    resources.unclaimed_bytes = resources.memory->size() / 16 / setup.options.threads;
    resources.await_turn = [this] { task->await_turn(); };
}

void file_task::run(unsigned thread) {
    is_on_caller_ = thread == 0;
    std::unique_ptr<file_exchange::file_worker>& worker = exchange_.workers[thread];
    if (!worker)
        worker = std::make_unique<file_exchange::file_worker>(exchange_.setup, exchange_.resources);
    worker->task = this;
    input_driver& driver = worker->driver;
    driver.end_run();
    input_driver::read_observer const observer = [&](std::uint64_t bytes, bool /*has_paused*/) {
        exchange_.bytes_read += bytes;
        unreported_ += bytes;
        if (unreported_ >= 4 * exchange_.setup.tuning.batch_size) // So that counts and errors keep coming.
            driver.hand_over();
    };
    for (auto member = members_.begin(); member != members_.end() && !driver.has_hit_limit(); ++member) {
        unreported_ += member->text.size();
        driver.read_member(input_driver::name_of(files_.front()), member->name, member->text);
    }
    for (input_file const& file : files_)
        if (members_.empty() && !driver.has_hit_limit())
            driver.read(file, exchange_.start, observer);
    is_last_result_ = true;
    driver.hand_over();
}

void file_task::publish(std::unique_ptr<read_result>& result) {
    wait_until([this] { return unmerged < max_unmerged; });
    {
        std::scoped_lock const lock{exchange_.mutex};
        if (exchange_.spare.empty())
            exchange_.spare.push_back(exchange_.setup.consumer.make_result());
        result->worker_bytes = std::exchange(unreported_, 0);
        unmerged += result->memory();
        results.push_back(std::exchange(result, std::move(exchange_.spare.back())));
        exchange_.spare.pop_back();
        has_ended = is_last_result_;
        if (!is_first)
            return;
    }
    exchange_.has_results.notify_one();
}

void file_task::await_turn() {
    wait_until([this] { return is_first; });
}

void file_task::wait_until(std::function<bool()> const& is_met) {
    for (bool must_wait = false;; must_wait = true) {
        if (is_on_caller_)
            exchange_.merge_meanwhile(must_wait);
        std::unique_lock lock{exchange_.mutex};
        exchange_.resources.check_stop();
        if (is_met())
            return;
        if (!is_on_caller_)
            exchange_.has_merged.wait(lock);
    }
}

} // namespace sluice::detail
