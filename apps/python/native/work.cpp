#include "work.hpp"

#include <future>
#include <list>
#include <utility>

namespace sluice::python {

brief_work::brief_work(validator& checker) : checker_{checker} {
    checker.on_busy([this] { attend(); });
}

void brief_work::run(std::size_t size, std::function<void()> const& step) {
    auto const end = [](brief_work* work) {
        work->released_.reset();
        work->next_pause_.reset();
        work->is_running_ = false;
    };
    {
        std::unique_ptr<brief_work, decltype(end)> const running{this, end};
        is_running_ = true;
        has_raised_ = false;
        if (size > max_bytes_with_gil)
            released_.emplace();
        step();
    }
    if (has_raised_)
        throw nb::python_error{};
}

void brief_work::attend() {
    constexpr std::chrono::milliseconds max_size_with_gil{2};
    if (!is_running_ || has_raised_)
        return;
    auto const now = std::chrono::steady_clock::now();
    next_pause_ = next_pause_.value_or(now + (released_ ? max_wait : max_size_with_gil));
    if (now < *next_pause_)
        return;
    released_.reset();
    has_raised_ = PyErr_CheckSignals() != 0; // The exception stays set until `run` throws it.
    released_.emplace();
    next_pause_ = std::chrono::steady_clock::now() + max_wait;
    if (has_raised_)
        checker_.stop();
}

void dispose(std::shared_ptr<void> stopped, std::shared_ptr<void> input) {
    struct straggler {
        std::shared_ptr<void> input;
        std::future<void> end;
    };
    static auto& stragglers = *new std::list<straggler>; // The process must not wait for them at its exit.
    std::future<void> end;
    {
        without_gil const released;
        try {
            end = std::async(std::launch::async, [last = std::move(stopped)]() mutable { last.reset(); });
            end.wait_for(4 * max_wait);
        } catch (std::system_error const&) { // With no thread to be had, it has been destroyed on this one.
            return;
        }
    }
    std::list<straggler> looked_at = std::exchange(stragglers, {}); // Releasing an input may run Python code.
    looked_at.push_back({std::move(input), std::move(end)});
    looked_at.remove_if([](straggler const& one) {
        return one.end.wait_for(std::chrono::seconds{0}) == std::future_status::ready;
    });
    stragglers.splice(stragglers.end(), looked_at);
}

} // namespace sluice::python
