#pragma once

#include <chrono>
#include <functional>

#include <sluice/validator.hpp>

namespace sluice::app {

/// Reads files into a validator, and tells it when a pipe pauses.
class file_feeder {
public:
    /// `on_tick` is called about ten times a second, and at once after a pause, with the bytes read so far.
    file_feeder(validator& target, std::function<void(std::uint64_t)> on_tick)
        : target_{target}, on_tick_{std::move(on_tick)} {}

    /// `-` is standard input. A file that cannot be read becomes an error of the run.
    void feed(std::string const& path);

private:
    using clock = std::chrono::steady_clock;

    /// Returns `errno`, or 0.
    int read_all(int descriptor);
    /// Returns whether there is something to read.
    bool await_input(int descriptor);
    void tick();

    validator& target_;
    std::function<void(std::uint64_t)> on_tick_;
    std::uint64_t bytes_read_ = 0;
    clock::time_point next_tick_ = clock::now();
    std::optional<clock::time_point> flush_due_;
};

/// The sum of the files' sizes, if they are all regular.
std::optional<std::uint64_t> total_size(std::vector<std::string> const& paths);

} // namespace sluice::app
