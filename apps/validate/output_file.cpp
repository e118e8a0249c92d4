#include "validate/output_file.hpp"

#include <cstdlib>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

namespace sluice::app {
namespace {

constexpr std::size_t buffer_size = 64U << 10U;

std::string_view variable(char const* name) {
    char const* const value = std::getenv(name);
    return value != nullptr ? value : "";
}

} // namespace

std::optional<file_identity> file_identity::of(std::string const& path, int descriptor) {
    struct stat status {};
    if ((path == "-" ? fstat(descriptor, &status) : stat(path.c_str(), &status)) != 0 ||
        !S_ISREG(status.st_mode))
        return std::nullopt;
    return file_identity{status.st_dev, status.st_ino};
}

output_file::output_file(std::string const& path)
    : descriptor_{STDOUT_FILENO}, is_owned_{path != "-"}, name_{is_owned_ ? path : "standard output"} {
    if (is_owned_)
        descriptor_ = open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, DEFFILEMODE);
    if (descriptor_ < 0)
        fail();
}

output_file::~output_file() {
    if (is_owned_)
        ::close(descriptor_);
}

void output_file::fail() const {
    if (errno == EPIPE)
        throw output_closed{};
    throw std::system_error{errno, std::generic_category(), "cannot write to " + name_};
}

bool output_file::is_terminal() const {
    return isatty(descriptor_) != 0;
}

void output_file::truncate() {
    if (is_owned_ && identity() && ftruncate(descriptor_, 0) != 0)
        fail();
}

void output_file::end_line() {
    pending += '\n';
    if (pending.size() >= buffer_size)
        flush();
}

void output_file::write_lines(std::string_view lines) {
    bool const is_worth_a_write = lines.size() >= buffer_size / 2;
    if (!is_worth_a_write)
        pending += lines;
    if (is_worth_a_write || pending.size() >= buffer_size)
        flush();
    if (is_worth_a_write)
        write_all(lines);
}

void output_file::flush() {
    write_all(pending);
    pending.clear();
}

void output_file::write_all(std::string_view bytes) const {
    for (std::size_t done = 0; done < bytes.size();) {
        ssize_t const size = write(descriptor_, bytes.data() + done, bytes.size() - done);
        if (pollfd waited{descriptor_, POLLOUT, 0}; size < 0 && errno == EAGAIN)
            poll(&waited, 1, -1);
        else if (size < 0 && errno != EINTR)
            fail();
        done += size > 0 ? static_cast<std::size_t>(size) : 0;
    }
}

void output_file::close() {
    flush();
    if (std::exchange(is_owned_, false) && ::close(descriptor_) != 0)
        fail();
}

bool wants_colour(int descriptor) {
    return isatty(descriptor) != 0 && variable("NO_COLOR").empty() && variable("TERM") != "dumb";
}

} // namespace sluice::app
