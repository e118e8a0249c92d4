#include "process/descriptors.hpp"

#include <cerrno>
#include <stdexcept>
#include <string>
#include <system_error>

#include <fcntl.h>
#include <sys/epoll.h>
#include <unistd.h>

namespace sluice::app {
namespace {

void require_open(int descriptor, std::string const& name, int wrong_mode) {
    // Nothing that was inherited can be marked close-on-exec, so that tells a placeholder.
    if (fcntl(descriptor, F_GETFD) != 0)
        throw std::runtime_error{name + " is closed"};
    if ((fcntl(descriptor, F_GETFL) & O_ACCMODE) == wrong_mode)
        throw std::runtime_error{name + " is not open for " +
                                 (wrong_mode == O_RDONLY ? "writing" : "reading")};
}

} // namespace

void reserve_standard_descriptors() {
    // Unlike /dev/null, an epoll descriptor cannot be read, written, or opened again as /dev/stdout. So
    // nothing is taken for empty, or lost in silence. A new descriptor has the lowest free number.
    for (int const descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        if (fcntl(descriptor, F_GETFD) < 0 && epoll_create1(EPOLL_CLOEXEC) < 0)
            throw std::system_error{errno, std::generic_category(),
                                    "cannot reserve a closed standard stream"};
}

void require_standard_input() {
    require_open(STDIN_FILENO, "standard input", O_WRONLY);
}

void require_standard_output() {
    require_open(STDOUT_FILENO, "standard output", O_RDONLY);
}

} // namespace sluice::app
