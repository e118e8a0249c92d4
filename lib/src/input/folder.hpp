#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "input/file_filter.hpp"

namespace sluice::detail {

struct input_file {
    std::string path;
    std::optional<std::uint64_t> size = {}; ///< Empty unless the file is regular.
    std::string failure = {};               ///< Why the file cannot be read, if that is known already.
    bool is_in_folder = false;              ///< Found in a folder, and not named by the user.
    std::uint64_t inode = 0;
};

struct file_list {
    std::vector<input_file> files;
    std::vector<std::string> warnings;
    // The arguments of `list_files`, so that the list can be made again with another filter.
    std::vector<std::string> named_paths = {};
    file_filter filter = {};
};

/// "-" is standard input. A folder gives its data files at any depth, in name order, each once whatever
/// links there are. Other paths are kept as given, repeated or not.
file_list list_files(std::span<std::string const> paths, file_filter const& filter = {});

/// Chooses and orders the files of a folder in an object store, as `list_files` would. `entries` are all
/// the files under `path`, at any depth, and their paths start with it.
file_list list_stored_folder(std::string const& path, std::vector<input_file> entries,
                             file_filter const& filter);

} // namespace sluice::detail
