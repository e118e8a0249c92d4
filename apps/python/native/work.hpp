#pragma once
// Where work runs. Python handles signals only between calls, so a call must never take long: brief work runs
// on the caller's thread, and other work on a thread of its own, which the caller looks in on.

#include <chrono>
#include <memory>
#include <optional>
#include <string_view>

#include <sluice/validator.hpp>

#include "binding.hpp"

namespace sluice::python {

/// Up to this much plain text takes less time than handing the GIL over does.
inline constexpr std::size_t max_bytes_with_gil = 2U << 10U;
/// Up to this much plain text is brief work.
inline constexpr std::size_t max_brief_bytes = 1U << 20U;
/// For other work, before signals get their turn.
inline constexpr std::chrono::milliseconds max_wait{50};

/// Whether an input that starts so is JSON as it stands. What is packed may be any amount of work.
inline bool looks_plain(std::string_view start) {
    constexpr std::string_view first_bytes = "{[\"-0123456789tfn \t\r\n\x1E\xEF";
    constexpr std::size_t tar_name_size = 101; // A tar starts with any name, and then a NUL.
    return start.empty() || (first_bytes.find(start.front()) != std::string_view::npos &&
                             start.substr(0, tar_name_size).find('\0') == std::string_view::npos);
}

/// Runs a validator's brief work on the caller's thread. A slow pattern can make any text long work after
/// all, and then this gives up the GIL and lets signals' handlers run, as waiting for a thread would.
class brief_work {
public:
    /// Takes the validator's `on_busy`. Both must stay where they are.
    explicit brief_work(validator& checker);
    brief_work(brief_work const&) = delete;
    brief_work& operator=(brief_work const&) = delete;
    ~brief_work() = default;

    /// `size` is that of the text. If a handler raises, the validator is stopped, and this throws what was
    /// raised.
    void run(std::size_t size, std::function<void()> const& step);

private:
    void attend();

    validator& checker_;
    std::optional<without_gil> released_;
    std::optional<std::chrono::steady_clock::time_point> next_pause_;
    bool is_running_ = false; ///< Else the validator is on a thread of its own.
    bool has_raised_ = false;
};

/// Destroys work that has been told to stop, and then, with the GIL, the input that it was reading. Work that
/// is slow to stop, as on a blocked disk, is left to end in the background.
void dispose(std::shared_ptr<void> stopped, std::shared_ptr<void> input);

} // namespace sluice::python
