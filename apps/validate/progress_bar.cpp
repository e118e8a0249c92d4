#include "validate/progress_bar.hpp"

#include <algorithm>
#include <cstdio>
#include <utility>

#include <sys/ioctl.h>
#include <unistd.h>

#include "validate/figures.hpp"

namespace sluice::app {
namespace {

constexpr double quiet_seconds = 0.5;
constexpr std::size_t usual_width = 80;
constexpr std::size_t max_bar_width = 30;
constexpr std::size_t narrowest_bar = 6;

std::size_t terminal_width() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col != 0 ? size.ws_col : usual_width;
}

} // namespace

progress_bar::progress_bar(bool is_wanted, std::optional<std::uint64_t> total)
    : is_wanted_{is_wanted && isatty(STDERR_FILENO) != 0}, total_{total} {}

double progress_bar::seconds() const {
    return std::chrono::duration<double>{std::chrono::steady_clock::now() - start_}.count();
}

void progress_bar::draw(std::uint64_t bytes_read, summary const& so_far) {
    double const elapsed = seconds();
    if (!is_wanted_ || elapsed < quiet_seconds)
        return;
    auto const bytes = static_cast<double>(so_far.bytes);
    std::string line = fmt::format("{}  {}{}  {}/s", byte_size(bytes),
                                   so_far.records == 0 ? "" : counted(so_far.records, "record") + "  ",
                                   counted(so_far.errors, "error"), byte_size(bytes / elapsed));
    // The terminal echoes ^C after it, which must not wrap.
    std::size_t const width = std::max<std::size_t>(terminal_width(), 4) - 3;
    if (total_ && bytes_read != 0 && bytes_read <= *total_) {
        double const share = static_cast<double>(bytes_read) / static_cast<double>(*total_);
        auto const left = static_cast<std::uint64_t>(elapsed * (1 - share) / share + 0.999);
        line = fmt::format("{:3.0f}%  {}  {}:{:02} left", share * 100, line, left / 60, left % 60);
        if (width >= line.size() + 3 + narrowest_bar) {
            std::size_t const cells = std::min(width - line.size() - 3, max_bar_width);
            line = fmt::format("[{:<{}}] {}",
                               std::string(static_cast<std::size_t>(share * static_cast<double>(cells)), '#'),
                               cells, line);
        }
    }
    static_cast<void>(std::fputs(("\r" + line.substr(0, width) + "\x1B[K").c_str(), stderr));
    is_drawn_ = true;
}

void progress_bar::erase() {
    if (std::exchange(is_drawn_, false))
        static_cast<void>(std::fputs("\r\x1B[K", stderr));
}

} // namespace sluice::app
