#pragma once
// Where work runs. Python handles signals only between calls, so a call must never take long: brief work runs
// on the caller's thread, and other work on a thread of its own, which the caller looks in on.

#include <chrono>
#include <memory>
#include <string_view>

namespace sluice::python {

/// Up to this much plain text takes less time than handing the GIL over does.
inline constexpr std::size_t most_bytes_with_gil = 2U << 10U;
/// Up to this much plain text is brief work.
inline constexpr std::size_t most_brief_bytes = 1U << 20U;
/// For other work, before signals get their turn.
inline constexpr std::chrono::milliseconds longest_wait{50};

/// Whether an input that starts so is JSON as it stands. What is packed may be any amount of work.
inline bool looks_plain(std::string_view start) {
    constexpr std::string_view first_bytes = "{[\"-0123456789tfn \t\r\n\x1E\xEF";
    constexpr std::size_t tar_name_size = 101; // A tar starts with any name, and then a NUL.
    return start.empty() || (first_bytes.find(start.front()) != std::string_view::npos &&
                             start.substr(0, tar_name_size).find('\0') == std::string_view::npos);
}

/// Destroys work that has been told to stop, and then, with the GIL, the input that it was reading. The
/// library sees a stop only between batches, so the rare batch that is very slow is left to end in the
/// background.
void dispose(std::shared_ptr<void> stopped, std::shared_ptr<void> input);

} // namespace sluice::python
