#include "validate/output_file.hpp"

#include <cstdlib>
#include <system_error>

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

void fail_to_write(std::string const& name, int cause) {
    throw std::system_error{cause, std::generic_category(), "cannot write to " + name};
}

std::optional<file_identity> file_identity::of(std::string const& path, int descriptor) {
    struct stat status {};
    if ((path == "-" ? fstat(descriptor, &status) : stat(path.c_str(), &status)) != 0 ||
        !S_ISREG(status.st_mode))
        return std::nullopt;
    return file_identity{status.st_dev, status.st_ino};
}

void output_file::throw_if_failed() const {
    if (failure_ == EPIPE)
        throw output_closed{};
    if (failure_ != 0)
        fail_to_write(name_, failure_);
}

bool output_file::is_terminal() const {
    return isatty(descriptor_) != 0;
}

void output_file::end_line() {
    pending += '\n';
    if (pending.size() >= buffer_size)
        write_pending(compressor::flush::none);
}

void output_file::write_lines(std::string_view lines) {
    bool const is_worth_a_write = lines.size() >= buffer_size / 2;
    if (!is_worth_a_write)
        pending += lines;
    if (is_worth_a_write || pending.size() >= buffer_size)
        write_pending(compressor::flush::none);
    if (is_worth_a_write)
        write_text(lines, compressor::flush::none);
}

void output_file::flush() {
    if (!pending.empty() || has_unflushed_)
        write_pending(compressor::flush::so_far);
}

void output_file::finish() {
    throw_if_failed();
    write_pending(compressor::flush::end);
}

void output_file::write_pending(compressor::flush how) {
    write_text(pending, how);
    pending.clear();
}

void output_file::write_text(std::string_view text, compressor::flush how) {
    if (!compressor_)
        return write_all(text);
    compressed_.clear();
    compressor_->compress(text, how, compressed_);
    has_unflushed_ = how == compressor::flush::none;
    write_all(compressed_);
}

void output_file::write_all(std::string_view bytes) {
    while (!bytes.empty()) {
        ssize_t const size = write(descriptor_, bytes.data(), bytes.size());
        if (pollfd waited{descriptor_, POLLOUT, 0}; size < 0 && errno == EAGAIN)
            poll(&waited, 1, -1);
        else if (size < 0 && errno != EINTR)
            failure_ = errno;
        throw_if_failed();
        bytes.remove_prefix(size > 0 ? static_cast<std::size_t>(size) : 0);
    }
}

bool wants_colour(int descriptor) {
    return isatty(descriptor) != 0 && variable("NO_COLOR").empty() && variable("TERM") != "dumb";
}

} // namespace sluice::app
