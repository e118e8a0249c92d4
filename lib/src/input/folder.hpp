#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace sluice::detail {

struct input_file {
    std::string path;
    std::optional<std::uint64_t> size = {}; ///< Empty if it is not a regular file.
    std::string failure = {};               ///< Why it cannot be read, if that is known already.
};

struct file_list {
    std::vector<input_file> files;
    std::vector<std::string> warnings;
};

/// "-" is standard input. A folder gives its data files at any depth, in name order, each once whatever
/// links there are. Other paths are kept as given, repeated or not.
file_list list_files(std::span<std::string const> paths);

/// The same choice and order for a folder in an object store. `entries` are all the files under `path`, at
/// any depth, and their paths start with it.
file_list list_stored_folder(std::string const& path, std::vector<input_file> entries);

} // namespace sluice::detail
