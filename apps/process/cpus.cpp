#include "cpus.hpp"

#include <algorithm>
#include <charconv>
#include <fstream>
#include <sstream>
#include <thread>
#include <vector>

#include <sched.h>

namespace sluice::app {
namespace {

/// A mount of a hierarchy that can hold CPU quotas.
struct cgroup_mount {
    bool is_v2;
    std::filesystem::path top_group; ///< The group that the mount point shows.
    std::filesystem::path point;
};

bool lists_cpu(std::string const& controllers) {
    return ("," + controllers + ",").find(",cpu,") != std::string::npos;
}

/// The kernel writes white space and `\` in a mount's paths as `\040`, in octal.
std::string unescape_mount_path(std::string text) {
    for (std::size_t at = text.find('\\'); at != std::string::npos && at + 4 <= text.size();
         at = text.find('\\', at + 1)) {
        unsigned char byte = '\\';
        std::from_chars(text.data() + at + 1, text.data() + at + 4, byte, 8);
        text.replace(at, 4, 1, static_cast<char>(byte));
    }
    return text;
}

std::vector<cgroup_mount> cgroup_mounts(std::filesystem::path const& root) {
    std::ifstream table{root / "proc/self/mountinfo"};
    if (!table)
        return {{true, "/", "/sys/fs/cgroup"}, {false, "/", "/sys/fs/cgroup/cpu"}};
    std::vector<cgroup_mount> mounts;
    // ID PARENT DEVICE ROOT POINT OPTIONS [TAG...] - TYPE SOURCE SUPER_OPTIONS
    for (std::string line; std::getline(table, line);) {
        std::string skipped;
        std::string top_group;
        std::string point;
        std::string type;
        std::istringstream fields{line};
        fields >> skipped >> skipped >> skipped >> top_group >> point;
        while (fields >> skipped && skipped != "-") {
        }
        fields >> type;
        if (type == "cgroup2" || (type == "cgroup" && lists_cpu(line.substr(line.rfind(' ') + 1))))
            mounts.push_back({type == "cgroup2", unescape_mount_path(top_group), unescape_mount_path(point)});
    }
    return mounts;
}

std::filesystem::path own_cgroup(std::filesystem::path const& root, bool is_v2) {
    std::ifstream table{root / "proc/self/cgroup"};
    std::string id;
    std::string controllers;
    std::string group;
    while (std::getline(table, id, ':') && std::getline(table, controllers, ':') &&
           std::getline(table, group))
        if (is_v2 ? id == "0" : lists_cpu(controllers))
            return group;
    return "/";
}

/// No quota is written `max` in v2, and -1 in v1.
std::optional<std::uint64_t> quota_of_group(std::filesystem::path const& folder, bool is_v2) {
    std::int64_t quota = 0;
    std::int64_t period = 0;
    if (is_v2) {
        std::ifstream{folder / "cpu.max"} >> quota >> period;
    } else {
        std::ifstream{folder / "cpu.cfs_quota_us"} >> quota;
        std::ifstream{folder / "cpu.cfs_period_us"} >> period;
    }
    if (quota <= 0 || period <= 0)
        return std::nullopt;
    return static_cast<std::uint64_t>((quota - 1) / period + 1);
}

} // namespace

std::optional<std::uint64_t> cpu_quota(std::filesystem::path const& root) {
    std::optional<std::uint64_t> tightest;
    for (cgroup_mount const& mount : cgroup_mounts(root)) {
        // It is empty for a mount from above the cgroup namespace, of which only the top is known to be a
        // parent.
        auto const descent = own_cgroup(root, mount.is_v2).lexically_relative(mount.top_group);
        if (!descent.empty() && *descent.begin() == "..")
            continue; // The mount shows other groups.
        std::vector folders{root / mount.point.relative_path()};
        for (std::filesystem::path const& name : descent)
            folders.push_back(folders.back() / name);
        for (std::filesystem::path const& folder : folders)
            if (auto const quota = quota_of_group(folder, mount.is_v2))
                tightest = std::min(*quota, tightest.value_or(*quota));
    }
    return tightest;
}

unsigned usable_cpus() {
    cpu_set_t allowed; // Too small on a machine with more than 1024 CPUs.
    unsigned const count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                               ? static_cast<unsigned>(CPU_COUNT(&allowed))
                               : std::max(std::thread::hardware_concurrency(), 1U);
    return static_cast<unsigned>(std::min<std::uint64_t>(count, cpu_quota("/").value_or(count)));
}

} // namespace sluice::app
