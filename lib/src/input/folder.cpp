#include "input/folder.hpp"

#include <algorithm>
#include <cerrno>
#include <memory>
#include <set>

#include <dirent.h>
#include <sys/stat.h>
#include <unistd.h>

#include "input/file_names.hpp"
#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

using file_status = struct stat;

input_file describe_file(std::string path, file_status const& status) {
    input_file file{std::move(path)};
    if (S_ISREG(status.st_mode))
        file.size = static_cast<std::uint64_t>(status.st_size);
    file.inode = status.st_ino;
    return file;
}

/// Ends the listing of a folder, whose files are those of `list` from `first` on.
void end_folder(std::string const& path, file_list& list, std::size_t first, name_sample const& passed_over) {
    for (input_file& found : std::span{list.files}.subspan(first))
        found.is_in_folder = found.path != path;
    if (list.files.size() == first)
        list.files.push_back({path, {}, no_json_message("folder", passed_over)});
    else if (passed_over.count() != 0)
        list.warnings.push_back(passed_over_message(passed_over));
}

struct folder_entry {
    std::string path;
    unsigned char type = DT_UNKNOWN;
};

/// Lists one named folder.
class folder_walk {
public:
    explicit folder_walk(file_list& list) : list_{list} {}

    void run(std::string const& path, file_status const& status) {
        std::size_t const first = list_.files.size();
        root_size_ = path.size();
        is_new(status);
        enter(path);
        while (!pending_.empty()) {
            folder_entry const entry = std::move(pending_.back());
            pending_.pop_back();
            visit(entry);
        }
        end_folder(path, list_, first, passed_over_);
    }

private:
    bool is_new(file_status const& status) { return seen_.emplace(status.st_dev, status.st_ino).second; }
    void fail(std::string const& path, std::string why) { list_.files.push_back({path, {}, std::move(why)}); }

    void enter(std::string const& path) {
        auto const close = [](DIR* opened) { ::closedir(opened); };
        std::unique_ptr<DIR, decltype(close)> const folder{::opendir(path.c_str()), close};
        if (!folder)
            return fail(path, unreadable_message(errno));
        std::string const prefix = path.ends_with('/') ? path : path + '/';
        auto const first = static_cast<std::ptrdiff_t>(pending_.size());
        auto const next = [&] {
            errno = 0;
            return ::readdir(folder.get());
        };
        for (dirent const* entry = next(); entry != nullptr; entry = next()) {
            std::string_view const name = entry->d_name;
            if (name != "." && name != "..")
                pending_.push_back({prefix + entry->d_name, entry->d_type});
        }
        if (errno != 0)
            fail(path, unreadable_message(errno));
        std::sort(pending_.begin() + first, pending_.end(),
                  [](folder_entry const& a, folder_entry const& b) { return a.path > b.path; });
    }

    void visit(folder_entry const& entry) {
        file_choice const choice = list_.filter.choose(entry.path, root_size_);
        bool const is_data = choice == file_choice::data;
        auto const pass_over = [&] {
            if (is_counted(choice))
                passed_over_.add(entry.path);
        };
        bool const may_enter = entry.type != DT_REG && list_.filter.enters(entry.path, root_size_);
        if (!is_data && !may_enter && (entry.type == DT_REG || !is_counted(choice)))
            return pass_over();
        file_status status{};
        if (::stat(entry.path.c_str(), &status) != 0) {
            // What cannot be looked at may be a folder full of data; a link to nothing is not.
            bool const leads_nowhere =
                errno == ENOENT || errno == ENOTDIR || (errno == ELOOP && entry.type == DT_LNK);
            if (is_data || (may_enter && !leads_nowhere))
                return fail(entry.path, unreadable_message(errno));
            return pass_over();
        }
        if (S_ISDIR(status.st_mode)) {
            if (may_enter && is_new(status))
                enter(entry.path);
        } else if (!is_data) {
            pass_over();
        } else if (!S_ISREG(status.st_mode)) { // To open a pipe could wait for ever.
            fail(entry.path, "not a regular file; to read it, name it by itself");
        } else if (is_new(status)) {
            list_.files.push_back(describe_file(entry.path, status));
        }
    }

    file_list& list_;
    name_sample passed_over_;
    std::size_t root_size_ = 0;
    std::vector<folder_entry> pending_; ///< A stack, so the next entry in name order is last.
    std::set<std::pair<dev_t, ino_t>> seen_;
};

} // namespace

file_list list_files(std::span<std::string const> paths, file_filter const& filter) {
    file_list list{{}, {}, {paths.begin(), paths.end()}, filter};
    for (std::string const& path : paths) {
        file_status status{};
        if (path.find('\0') != std::string::npos)
            list.files.push_back({path, {}, "a path cannot hold a zero byte"});
        else if ((path == "-" ? ::fstat(STDIN_FILENO, &status) : ::stat(path.c_str(), &status)) != 0)
            list.files.push_back({.path = path, .failure = unreadable_message(errno)});
        else if (S_ISDIR(status.st_mode) && path != "-")
            folder_walk{list}.run(path, status);
        else
            list.files.push_back(describe_file(path, status));
    }
    return list;
}

file_list list_stored_folder(std::string const& path, std::vector<input_file> entries,
                             file_filter const& filter) {
    // As in a walk, all that lies under `a` comes before `a.json`.
    auto const rank = [](char byte) { return byte == '/' ? 0U : byte_of(byte); };
    std::ranges::sort(entries, [&](input_file const& a, input_file const& b) {
        return std::ranges::lexicographical_compare(a.path, b.path, {}, rank, rank);
    });
    file_list list;
    name_sample passed_over;
    for (input_file& entry : entries) {
        file_choice const choice = filter.choose(entry.path, path.size());
        if (choice == file_choice::data)
            list.files.push_back(std::move(entry));
        else if (is_counted(choice))
            passed_over.add(entry.path);
    }
    end_folder(path, list, 0, passed_over);
    return list;
}

} // namespace sluice::detail
