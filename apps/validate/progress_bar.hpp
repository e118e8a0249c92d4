#pragma once

#include <chrono>
#include <optional>

#include <sluice/error.hpp>

namespace sluice::app {

/// One line on a terminal's standard error, which appears once a run has proved long.
class progress_bar {
public:
    /// `total` is the size of all input as it is stored, if that is known.
    progress_bar(bool is_wanted, std::optional<std::uint64_t> total);
    progress_bar(progress_bar const&) = delete;
    progress_bar& operator=(progress_bar const&) = delete;
    ~progress_bar() { erase(); }

    void draw(std::uint64_t bytes_read, summary const& so_far);
    /// Call it before anything else is written to the terminal.
    void erase();

    [[nodiscard]] double seconds() const;

private:
    bool is_wanted_;
    bool is_drawn_ = false;
    std::optional<std::uint64_t> total_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

} // namespace sluice::app
