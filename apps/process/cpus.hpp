#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace sluice::app {

/// The tightest CPU quota of the process's control groups and their parents, v1 or v2, rounded up to whole
/// CPUs. `root` is where `proc` and the groups' mounts are found.
std::optional<std::uint64_t> cpu_quota(std::filesystem::path const& root);

/// The CPUs that the process may use, by its affinity and its quota. At least 1.
unsigned usable_cpus();

} // namespace sluice::app
