#include "serve/thread_team.hpp"

#include <chrono>
#include <optional>
#include <system_error>

#include <boost/asio/post.hpp>
#include <unistd.h>

namespace sluice::app {
namespace {

constexpr std::chrono::milliseconds time_to_leave{5};
/// This is later, so that an ordinary compressed upload keeps its priority.
constexpr std::chrono::milliseconds time_to_yield{50};
constexpr int slow_niceness = 10;

/// What a thread knows of the handler that it runs.
struct team_member {
    std::optional<std::chrono::steady_clock::time_point> work_start;
    bool has_left = false;
    bool has_yielded = false;
};

thread_local team_member this_member;

} // namespace

thread_team::~thread_team() {
    context_.stop();
    join();
}

void thread_team::start(unsigned size) {
    for (unsigned started = 0; started < size; ++started)
        add_thread();
}

void thread_team::add_thread() {
    std::scoped_lock const lock{mutex_};
    thread_list added(1);
    added.front() = std::jthread{[this, self = added.begin()] { run(self); }};
    running_.splice(running_.end(), added);
}

void thread_team::run(thread_list::iterator self) {
    while (!this_member.has_left && context_.run_one() != 0)
        this_member.work_start.reset();
    // Asio wakes nobody for a handler's continuation, since it expects this thread to run it.
    boost::asio::post(context_, [] {});
    std::scoped_lock const lock{mutex_};
    ended_.splice(ended_.end(), running_, self);
    has_ended_.notify_one();
}

void thread_team::join() {
    for (bool is_last = false; !is_last;) {
        thread_list joined;
        std::unique_lock lock{mutex_};
        has_ended_.wait(lock, [&] { return !ended_.empty() || running_.empty(); });
        joined.swap(ended_);
        is_last = running_.empty();
    }
}

bool thread_team::note_work() {
    team_member& self = this_member;
    auto const now = std::chrono::steady_clock::now();
    self.work_start = self.work_start.value_or(now);
    if (now - *self.work_start < time_to_leave)
        return true;
    if (!self.has_left) {
        try {
            add_thread();
            self.has_left = true;
        } catch (std::system_error const&) { // With no thread to be had, this one stays in the team.
        }
    }
    // On Linux this lowers the calling thread alone. It cannot be undone, so the thread must have left.
    if (self.has_left && now - *self.work_start >= time_to_yield && !self.has_yielded)
        self.has_yielded = nice(slow_niceness) != -1;
    return !context_.stopped();
}

} // namespace sluice::app
