#include "input/file_filter.hpp"

#include <algorithm>

#include <fnmatch.h>

#include "input/file_names.hpp"
#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

using segments = std::vector<std::string>;

/// The names between the slashes of a path or a glob, without `.`.
segments segments_of(std::string_view path) {
    segments found;
    while (!path.empty()) {
        std::string_view const name = path.substr(0, path.find('/'));
        if (!name.empty() && name != ".")
            found.emplace_back(name);
        path.remove_prefix(std::min(path.size(), name.size() + 1));
    }
    return found;
}

bool matches_name(std::string const& glob, std::string const& name) {
    return fnmatch(glob.c_str(), name.c_str(), 0) == 0;
}

/// `**` stands for any number of folders. After a mismatch, only the latest `**` needs to take one more.
bool matches_segments(segments const& glob, segments const& path) {
    std::size_t in_glob = 0;
    std::size_t after_stars = 0;
    std::size_t taken_by_stars = 0;
    for (std::size_t in_path = 0; in_path < path.size();) {
        if (in_glob < glob.size() && glob[in_glob] == "**") {
            after_stars = ++in_glob;
            taken_by_stars = in_path;
        } else if (in_glob < glob.size() && matches_name(glob[in_glob], path[in_path])) {
            ++in_glob;
            ++in_path;
        } else if (after_stars != 0) {
            in_glob = after_stars;
            in_path = ++taken_by_stars;
        } else {
            return false;
        }
    }
    return in_glob == glob.size();
}

bool matches_path(std::string const& glob, std::string_view path, std::size_t root_size) {
    if (!is_one_of('/', glob))
        return matches_name(glob, std::string{own_name(path)});
    // `old/` stands for `old/**`.
    segments const wanted = segments_of(glob.ends_with('/') ? glob + "**" : glob);
    return matches_segments(wanted, segments_of(path.substr(root_size))) ||
           matches_segments(wanted, segments_of(path));
}

/// Spark keeps a partition by a column such as `_dt` in a folder such as `_dt=1`.
bool is_hidden_folder(std::string_view name) {
    return name.starts_with('_') ? !is_one_of('=', name)
                                 : name.starts_with('.') && name != "." && name != "..";
}

/// The folders on the path that are hidden, and the file itself if it starts with a dot.
segments hidden_names(std::string_view path) {
    segments found;
    for (std::size_t slash = path.find('/'); slash != std::string_view::npos; slash = path.find('/')) {
        if (is_hidden_folder(path.substr(0, slash)))
            found.emplace_back(path.substr(0, slash));
        path.remove_prefix(slash + 1);
    }
    if (path.starts_with('.'))
        found.emplace_back(path);
    return found;
}

/// As in a shell, a wildcard does not stand for the character that hides a name.
bool matches_hidden_name(std::string const& glob, std::string const& hidden_name) {
    return std::ranges::any_of(segments_of(glob), [&](std::string const& segment) {
        return segment.front() == hidden_name.front() && matches_name(segment, hidden_name);
    });
}

} // namespace

file_choice file_filter::choose(std::string_view path, std::size_t root_size) const {
    auto const matches = [&](std::string const& glob) { return matches_path(glob, path, root_size); };
    if (std::ranges::any_of(exclude_, matches))
        return file_choice::excluded;
    segments const hidden = hidden_names(path.substr(root_size));
    auto const includes = [&](std::string const& glob) {
        auto const is_named = [&](std::string const& name) { return matches_hidden_name(glob, name); };
        return matches(glob) && std::ranges::all_of(hidden, is_named);
    };
    if (std::ranges::any_of(include_, includes))
        return file_choice::data;
    if (!hidden.empty())
        return file_choice::hidden;
    if (own_name(path).starts_with('_'))
        return is_named_for_data(path) ? file_choice::hidden_data : file_choice::hidden;
    return is_named_for_data(path) ? file_choice::data : file_choice::other;
}

bool file_filter::enters(std::string_view path, std::size_t root_size) const {
    std::string const name{own_name(path)};
    auto const takes_all_inside = [&](std::string const& glob) {
        return (glob.ends_with('/') || glob.ends_with("/**")) &&
               matches_path(glob, std::string{path} + "/file", root_size);
    };
    auto const names_it = [&](std::string const& glob) { return matches_hidden_name(glob, name); };
    return std::ranges::none_of(exclude_, takes_all_inside) &&
           (!is_hidden_folder(name) || std::ranges::any_of(include_, names_it));
}

} // namespace sluice::detail
