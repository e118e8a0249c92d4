#pragma once

#include "schedule/file_scheduler.hpp"

namespace sluice::detail {

/// The entry to `schedule`. It feeds a consumer with files, or with bytes that the caller pushes.
///
/// Its members may throw `interrupted` and `limit_error`. After either, the run is over.
class input_feed : boost::noncopyable {
public:
    input_feed(schedule_setup const& setup, run_threads& threads);
    ~input_feed();

    /// Ends the input that is open, if any, and begins another.
    void begin_input(std::string_view name);
    void end_input();
    [[nodiscard]] bool has_input() const { return has_input_; }
    [[nodiscard]] bool wants_input() const { return !has_input_ || driver_.wants_more(); }
    /// Takes the bytes of the open input. `hand_over` must follow, for the consumer to hear what they gave.
    input_driver& input() { return driver_; }
    /// Has the consumer deal with all that has come.
    void flush();

    void read(std::span<input_file const> files, progress_handler const& on_progress);

    /// Waits for the workers, and gives back the memory of an input that was not read to its end.
    void end_run();

private:
    schedule_setup setup_;
    run_threads& threads_;
    std::unique_ptr<lookahead> ahead_; ///< Null on one thread.
    input_driver driver_;
    bool has_input_ = false;
};

} // namespace sluice::detail
