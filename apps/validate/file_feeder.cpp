#include "validate/file_feeder.hpp"

#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

namespace sluice::app {
namespace {

using namespace std::chrono_literals;

constexpr auto tick_period = 100ms;
/// How long input may wait for a batch to fill.
constexpr auto longest_wait = 50ms;
constexpr int pipe_size = 1 << 20;

} // namespace

void file_feeder::feed(std::string const& path) {
    bool const is_standard = path == "-";
    target_.begin_input(is_standard ? "<stdin>" : path);
    int const descriptor = is_standard ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC);
    int const failure = descriptor < 0 ? errno : read_all(descriptor);
    if (!is_standard && descriptor >= 0)
        close(descriptor);
    if (failure != 0)
        target_.fail_input("cannot read it: " + std::generic_category().message(failure));
}

void file_feeder::tick() {
    on_tick_(bytes_read_);
    next_tick_ = clock::now() + tick_period;
}

bool file_feeder::await_input(int descriptor) {
    auto const patience =
        std::chrono::ceil<std::chrono::milliseconds>(flush_due_.value_or(next_tick_) - clock::now());
    pollfd waited{descriptor, POLLIN, 0};
    if (int const ready = poll(&waited, 1, static_cast<int>(std::max(patience, 0ms).count())); ready != 0)
        return ready > 0;
    if (std::exchange(flush_due_, std::nullopt))
        target_.flush();
    tick();
    return false;
}

int file_feeder::read_all(int descriptor) {
    struct stat status {};
    if (fstat(descriptor, &status) != 0)
        return errno;
    bool const may_pause = !S_ISREG(status.st_mode);
    if (S_ISFIFO(status.st_mode))
        fcntl(descriptor, F_SETPIPE_SZ, pipe_size); // Only a matter of speed.
    flush_due_.reset();
    while (target_.wants_input()) {
        if (may_pause && !await_input(descriptor))
            continue;
        std::span<char> const room = target_.prepare();
        ssize_t const size = read(descriptor, room.data(), room.size());
        if (size < 0 && (errno == EINTR || errno == EAGAIN))
            continue;
        if (size <= 0)
            return size < 0 ? errno : 0;
        bytes_read_ += static_cast<std::uint64_t>(size);
        target_.commit(static_cast<std::size_t>(size));
        auto const now = clock::now();
        flush_due_ = flush_due_.value_or(now + longest_wait);
        if (now >= next_tick_)
            tick();
    }
    return 0;
}

std::optional<std::uint64_t> total_size(std::vector<std::string> const& paths) {
    std::uint64_t total = 0;
    for (std::string const& path : paths) {
        struct stat status {};
        if ((path == "-" ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status)) == 0 &&
            !S_ISREG(status.st_mode))
            return std::nullopt;
        total += static_cast<std::uint64_t>(status.st_size);
    }
    return total;
}

} // namespace sluice::app
