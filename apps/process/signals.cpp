#include "process/signals.hpp"

#include <atomic>
#include <csignal>

#include <unistd.h>

namespace sluice::app {
namespace {

constexpr unsigned grace_seconds = 1;

std::atomic<int> received_signal{0};
std::atomic<validator*> interruptible{nullptr};

/// The handler interrupts system calls, so a wait for input ends.
void set_handler(int signal, void (*handler)(int)) {
    struct sigaction action {};
    action.sa_handler = handler;
    sigaction(signal, &action, nullptr);
}

void unblock(int signal) {
    sigset_t only{};
    sigemptyset(&only);
    sigaddset(&only, signal);
    pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
}

[[noreturn]] void end_by(int signal) {
    set_handler(signal, SIG_DFL);
    unblock(signal);
    static_cast<void>(std::raise(signal));
    _exit(128 + signal); // A container's first process is immune to its own signals.
}

void on_stop_signal(int signal) {
    validator* const running = interruptible;
    if (running == nullptr || received_signal.exchange(signal) != 0)
        end_by(signal);
    // One deadline covers every way of being stuck, such as an output that nobody reads.
    set_handler(SIGALRM, [](int /*alarm*/) { end_by(received_signal); });
    alarm(grace_seconds);
    running->stop();
}

} // namespace

std::vector<int> stop_signals() {
    std::vector<int> heeded;
    for (int const signal : {SIGINT, SIGTERM})
        if (struct sigaction current{};
            sigaction(signal, nullptr, &current) == 0 && current.sa_handler != SIG_IGN)
            heeded.push_back(signal);
    return heeded;
}

void handle_stop_signals() {
    unblock(SIGALRM); // The parent's mask is inherited.
    for (int const signal : stop_signals())
        set_handler(signal, on_stop_signal);
}

void end_if_interrupted() noexcept {
    if (int const signal = received_signal; signal != 0)
        end_by(signal);
}

interruption::interruption(validator& target) {
    interruptible = &target;
}

interruption::~interruption() {
    interruptible = nullptr;
}

bool interruption::has_happened() {
    return received_signal != 0;
}

} // namespace sluice::app
