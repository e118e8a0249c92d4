#pragma once

#include <array>
#include <condition_variable>
#include <mutex>
#include <utility>

#include "error_list.hpp"
#include "work.hpp"

namespace sluice::python {

/// Carries errors and records from a thread that validates to the Python thread that waits for it.
class output_queue {
public:
    /// While a step is open, adding waits for room.
    void open_step() {
        std::scoped_lock const held{mutex_};
        is_in_step_ = true;
    }
    void close_step() {
        std::scoped_lock const held{mutex_};
        is_in_step_ = false;
        has_changed_.notify_all();
    }

    void add_error(error const& found) {
        add([&] { errors_.add(found); });
    }
    void add_lines(std::size_t side, std::string_view lines) {
        add([&] { lines_.at(side) += lines; });
    }

    /// Waits a little, for the step to end or the queue to fill. Returns whether the step has ended.
    bool wait() {
        std::unique_lock held{mutex_};
        has_changed_.wait_for(held, max_wait, [&] { return !is_in_step_ || is_full(); });
        return !is_in_step_;
    }
    [[nodiscard]] bool is_empty() {
        std::scoped_lock const held{mutex_};
        return errors_.size() == 0 && lines_[0].empty() && lines_[1].empty();
    }
    error_list take_errors() { return take(errors_); }
    std::string take_lines(std::size_t side) { return take(lines_.at(side)); }

private:
    static constexpr std::size_t max_errors = 1024;
    static constexpr std::size_t max_bytes = 1U << 20U;

    [[nodiscard]] bool is_full() const {
        return errors_.size() >= max_errors || lines_[0].size() + lines_[1].size() >= max_bytes;
    }

    template <class Change>
    void add(Change const& change) {
        std::unique_lock held{mutex_};
        has_changed_.wait(held, [&] { return !is_in_step_ || !is_full(); });
        change();
        if (is_full())
            has_changed_.notify_all();
    }

    template <class Content>
    Content take(Content& from) {
        std::scoped_lock const held{mutex_};
        has_changed_.notify_all();
        return std::exchange(from, {});
    }

    std::mutex mutex_;
    std::condition_variable has_changed_;
    bool is_in_step_ = false;
    error_list errors_;
    std::array<std::string, 2> lines_; ///< The valid, and the invalid.
};

} // namespace sluice::python
