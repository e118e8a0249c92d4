#include "validate/staged_file.hpp"

#include <cerrno>
#include <random>
#include <system_error>
#include <vector>

#include <fcntl.h>
#include <linux/limits.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "validate/output_file.hpp"

namespace sluice::app {
namespace {

using file_status = struct stat;

/// As /dev/fd/3 does, such a name stands for a file that somebody has open.
bool is_in_proc(std::filesystem::path const& place) {
    return place.native().starts_with("/proc/");
}

/// It starts with a dot, so that no reader of the folder takes it for data.
std::filesystem::path fresh_name_in(std::filesystem::path const& folder) {
    std::random_device random;
    return folder / (".sluice-" + std::to_string(random()) + std::to_string(random()));
}

std::string link_to(int descriptor) {
    return "/proc/self/fd/" + std::to_string(descriptor);
}

bool copy_access_list(int from, int to) {
    constexpr char const* name = "system.posix_acl_access";
    std::vector<char> list(XATTR_SIZE_MAX);
    ssize_t const size = fgetxattr(from, name, list.data(), list.size());
    if (size >= 0)
        return fsetxattr(to, name, list.data(), static_cast<std::size_t>(size), 0) == 0;
    fremovexattr(to, name); // The folder may have given it one.
    return true;
}

} // namespace

// A link may lead to a file that is not there yet, so the last step cannot be left to `canonical`.
std::filesystem::path place_of(std::string const& output) {
    constexpr int max_links = 40; // As in Linux.
    std::error_code failure;
    std::filesystem::path place = std::filesystem::absolute(output, failure);
    for (int links = 0; links <= max_links; ++links) {
        std::filesystem::path const folder = std::filesystem::canonical(place.parent_path(), failure);
        if (failure)
            fail_to_write(output, failure.value());
        place = folder / place.filename();
        std::filesystem::path const target = std::filesystem::read_symlink(place, failure);
        if (failure || is_in_proc(place))
            return place;
        place = folder / target;
    }
    fail_to_write(output, ELOOP);
}

staged_file::staged_file(std::string path, std::filesystem::path place)
    : path_{std::move(path)}, place_{std::move(place)}, old_{open(path_.c_str(), O_WRONLY | O_CLOEXEC)} {
    if (!old_.is_open() && errno != ENOENT)
        fail_to_write(path_);
    if (!is_in_proc(place_) && create_in(place_.parent_path())) {
        must_copy_ = old_.is_open() && !take_permissions();
        return;
    }
    // A file may be writable in a folder that is not.
    must_copy_ = true;
    if (!old_.is_open() ||
        !(create_in(place_.parent_path()) || create_in(std::filesystem::temp_directory_path())))
        fail_to_write(path_);
}

staged_file::~staged_file() {
    if (!temporary_name_.empty())
        unlink(temporary_name_.c_str());
}

bool staged_file::create_in(std::filesystem::path const& folder) {
    mode_t const mode = old_.is_open() ? S_IRUSR | S_IWUSR : DEFFILEMODE;
    new_ = owned_descriptor{open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode)};
    if (new_.is_open() && access(link_to(new_.get()).c_str(), F_OK) == 0)
        return true;
    std::filesystem::path name = fresh_name_in(folder);
    new_ = owned_descriptor{open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode)};
    if (new_.is_open())
        temporary_name_ = std::move(name);
    return new_.is_open();
}

/// Returns whether the new file can then stand in for the old.
bool staged_file::take_permissions() {
    file_status old{};
    return fstat(old_.get(), &old) == 0 && old.st_nlink == 1 &&
           fchown(new_.get(), old.st_uid, old.st_gid) == 0 && copy_access_list(old_.get(), new_.get()) &&
           fchmod(new_.get(), old.st_mode & ALLPERMS) == 0;
}

void staged_file::prepare() {
    // Some file systems report a failed write only when a descriptor is closed.
    if (close(fcntl(new_.get(), F_DUPFD_CLOEXEC, 0)) != 0)
        fail_to_write(path_);
    if (must_copy_) {
        off_t const size = lseek(new_.get(), 0, SEEK_END);
        if (fallocate(old_.get(), FALLOC_FL_KEEP_SIZE, 0, size) != 0 && (errno == ENOSPC || errno == EDQUOT))
            fail_to_write(path_);
    } else if (temporary_name_.empty()) {
        std::filesystem::path name = fresh_name_in(place_.parent_path());
        if (linkat(AT_FDCWD, link_to(new_.get()).c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0)
            fail_to_write(path_);
        temporary_name_ = std::move(name);
    }
}

void staged_file::publish() {
    if (!must_copy_ && rename(temporary_name_.c_str(), place_.c_str()) == 0)
        temporary_name_.clear();
    else if (old_.is_open())
        copy_into_old();
    else
        fail_to_write(path_);
}

void staged_file::copy_into_old() const {
    constexpr std::size_t piece_size = 1U << 30U;
    off_t copied = 0;
    for (ssize_t size = 1; size != 0;)
        if ((size = sendfile(old_.get(), new_.get(), &copied, piece_size)) < 0 && errno != EINTR)
            fail_to_write(path_);
    if (ftruncate(old_.get(), copied) != 0)
        fail_to_write(path_);
}

} // namespace sluice::app
