#include "input/file_source.hpp"

#include <cerrno>
#include <ctime>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

namespace sluice::detail {
namespace {

file_time to_file_time(timespec const& time) {
    return std::chrono::seconds{time.tv_sec} + std::chrono::nanoseconds{time.tv_nsec};
}

} // namespace

file_time file_time_now() {
    timespec now{};
    clock_gettime(CLOCK_REALTIME_COARSE, &now);
    return to_file_time(now);
}

file_source::file_source(std::string const& path)
    // Opening a FIFO would wait for its writer, beyond the reach of a stop.
    : descriptor_{path == "-" ? STDIN_FILENO
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY)},
      is_owned_{path != "-" && descriptor_ >= 0} {
    struct stat status {};
    if (descriptor_ < 0 || fstat(descriptor_, &status) != 0) {
        failure_ = errno;
        return;
    }
    // The files under /proc call themselves empty, and some cannot be read at an offset.
    is_regular_ = S_ISREG(status.st_mode) && status.st_size != 0;
    size_ = static_cast<std::uint64_t>(status.st_size);
    inode_ = status.st_ino;
    changed_ = to_file_time(status.st_ctim);
    if (is_regular_ && !is_owned_)
        start_ = static_cast<std::uint64_t>(std::max<off_t>(lseek(descriptor_, 0, SEEK_CUR), 0));
    if (S_ISFIFO(status.st_mode))
        fcntl(descriptor_, F_SETPIPE_SZ, 1 << 20); // A larger pipe is only faster, so this may fail.
}

file_source::~file_source() {
    if (is_owned_)
        close(descriptor_);
}

bool file_source::has_shrunk_since(input_file const& listed, file_time run_start) const {
    // A file that was replaced is another one, and whole. The clock is coarse, so an equal time counts.
    return inode_ == listed.inode && size_ < listed.size.value_or(0) && changed_ >= run_start;
}

int file_source::failure_at_end(std::uint64_t end) const {
    if (!is_regular_ || end == size_)
        return 0;
    // Some files of the system's hold less than they say, so only a new size shows a cut.
    struct stat status {};
    if (fstat(descriptor_, &status) != 0)
        return errno;
    return static_cast<std::uint64_t>(status.st_size) < std::max(end, size_) ? file_has_shrunk : 0;
}

text_source::read_result file_source::read(std::uint64_t offset, std::span<char> into) const {
    read_result done;
    while (done.size < into.size()) {
        ssize_t const size = pread(descriptor_, into.data() + done.size, into.size() - done.size,
                                   static_cast<off_t>(start_ + offset + done.size));
        if (size < 0 && errno == EINTR)
            continue;
        if (size <= 0)
            return {done.size, size < 0 ? errno : failure_at_end(start_ + offset + done.size)};
        done.size += static_cast<std::size_t>(size);
    }
    return done;
}

void file_source::leave_at(std::uint64_t offset) const {
    if (!is_owned_)
        lseek(descriptor_, static_cast<off_t>(start_ + offset), SEEK_SET);
}

bool file_source::becomes_ready(int milliseconds) const {
    pollfd waited{descriptor_, POLLIN, 0};
    return poll(&waited, 1, milliseconds) > 0;
}

text_source::read_result file_source::read_some(std::span<char> into) const {
    ssize_t const size = ::read(descriptor_, into.data(), into.size());
    if (size == 0 && is_regular_)
        return {0, failure_at_end(static_cast<std::uint64_t>(lseek(descriptor_, 0, SEEK_CUR)))};
    return size < 0 ? read_result{0, errno} : read_result{static_cast<std::size_t>(size)};
}

} // namespace sluice::detail
