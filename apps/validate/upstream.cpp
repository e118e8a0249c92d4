#include "validate/upstream.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <vector>

namespace sluice::app {
namespace {

namespace fs = std::filesystem;

// Processes come and go, and some are not ours to look at, so whatever cannot be read counts as absent.

std::vector<fs::path> entries_of(fs::path const& folder) {
    std::vector<fs::path> entries;
    std::error_code unreadable;
    for (fs::directory_iterator next{folder, unreadable}; next != fs::directory_iterator{};
         next.increment(unreadable))
        entries.push_back(next->path());
    return entries;
}

/// A descriptor's link has the permissions with which it was opened.
bool is_open_for_reading(fs::path const& descriptor) {
    std::error_code unreadable;
    fs::perms const mode = fs::symlink_status(descriptor, unreadable).permissions();
    return !unreadable && (mode & fs::perms::owner_read) != fs::perms::none;
}

/// The folders in /proc of this process and of all that feed it.
std::vector<fs::path> upstream_processes() {
    std::error_code unreadable;
    std::multimap<fs::path, fs::path> by_standard_output;
    for (fs::path const& process : entries_of("/proc"))
        if (fs::path output = fs::read_symlink(process / "fd/1", unreadable); !unreadable)
            by_standard_output.emplace(std::move(output), process);
    std::vector<fs::path> found{"/proc/self"};
    for (std::size_t reader = 0; reader < found.size(); ++reader)
        for (fs::path const& descriptor : entries_of(found[reader] / "fd"))
            if (is_open_for_reading(descriptor) && fs::is_fifo(descriptor, unreadable))
                while (auto writer = by_standard_output.extract(fs::read_symlink(descriptor, unreadable)))
                    found.push_back(std::move(writer.mapped()));
    return found;
}

/// A reader that stands at the start or the end of the file may only be waiting for what we write.
bool is_partway_through(fs::path const& process, fs::path const& descriptor) {
    std::string label;
    std::uintmax_t position = 0;
    std::ifstream{process / "fdinfo" / descriptor.filename()} >> label >> position;
    std::error_code unreadable;
    return position != 0 && position < fs::file_size(descriptor, unreadable) && !unreadable;
}

/// Whether the process is working through like files on its command line, and `file` is still to come. The
/// suffixes must agree, since in `unzip -p all.zip a.json` the later name is not a file's.
bool names_later(fs::path const& process, std::vector<file_identity> const& being_read,
                 file_identity const& file) {
    std::ifstream arguments{process / "cmdline"};
    std::optional<fs::path> suffix_being_read;
    for (std::string argument; std::getline(arguments, argument, '\0');) {
        std::optional<file_identity> const named = file_identity::of(process / "cwd" / argument);
        fs::path const suffix = fs::path{argument}.extension();
        if (named == file && suffix == suffix_being_read)
            return true;
        if (std::ranges::find(being_read, named) != being_read.end())
            suffix_being_read = suffix;
    }
    return false;
}

bool has_yet_to_read(fs::path const& process, file_identity const& file) {
    std::vector<file_identity> being_read;
    bool has_it_open = false;
    for (fs::path const& descriptor : entries_of(process / "fd")) {
        std::optional<file_identity> const opened = file_identity::of(descriptor);
        has_it_open = has_it_open || opened == file;
        if (!opened || !is_open_for_reading(descriptor))
            continue;
        if (opened == file && is_partway_through(process, descriptor))
            return true;
        being_read.push_back(*opened);
    }
    return !has_it_open && names_later(process, being_read, file);
}

} // namespace

bool is_read_upstream(file_identity const& file) {
    return std::ranges::any_of(upstream_processes(),
                               [&](fs::path const& process) { return has_yet_to_read(process, file); });
}

} // namespace sluice::app
