#include <sluice/files.hpp>

#include <algorithm>

#include "input/folder.hpp"

namespace sluice {

input_files::input_files(std::vector<std::string> const& paths) : input_files{paths, {}} {}

input_files::input_files(std::vector<std::string> const& paths, options const& options)
    : list_{std::make_shared<detail::file_list const>(
          detail::list_files(paths, detail::file_filter{options}))} {}

bool input_files::has_missing() const {
    return std::ranges::any_of(list_->files, [](detail::input_file const& file) {
        return !file.is_in_folder && !file.failure.empty();
    });
}

std::vector<std::string> input_files::paths() const {
    std::vector<std::string> found;
    found.reserve(list_->files.size());
    for (detail::input_file const& file : list_->files)
        found.push_back(file.path);
    return found;
}

std::optional<std::uint64_t> input_files::total_size() const {
    std::uint64_t total = 0;
    for (detail::input_file const& file : list_->files) {
        if (!file.size && file.failure.empty())
            return std::nullopt;
        total += file.size.value_or(0);
    }
    return total;
}

} // namespace sluice
