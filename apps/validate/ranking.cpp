#include "validate/ranking.hpp"

#include <algorithm>
#include <span>
#include <vector>

#include "validate/figures.hpp"

namespace sluice::app {
namespace {

/// Past this many kinds, new paths are counted together, by code.
constexpr std::size_t most_kinds = 2000;
constexpr std::size_t kinds_shown = 10;
constexpr std::size_t longest_path = 240;
constexpr std::size_t widest_column = 48;

void append_general_path(std::string& out, std::string_view path) {
    bool in_name = false;
    for (std::size_t at = 0; at < path.size(); ++at) {
        if (out.size() >= longest_path && (static_cast<unsigned char>(path[at]) & 0xC0U) != 0x80) {
            out += "…";
            return;
        }
        out += path[at];
        if (in_name && path[at] == '\\') {
            out += path[++at];
        } else if (path[at] == '"') {
            in_name = !in_name;
        } else if (!in_name && path[at] == '[' && path[at + 1] != '"') {
            out += '*';
            at = path.find(']', at) - 1;
        }
    }
}

} // namespace

void ranking::add(error const& found) {
    key_.clear();
    append_general_path(key_, found.path.empty() ? std::string_view{"(root)"} : found.path);
    key_.append(" ").append(found.code);
    if (kinds_.size() >= most_kinds && !kinds_.contains(key_))
        key_.assign("(other paths) ").append(found.code);
    kind& counts = kinds_[key_];
    if (counts.count++ == 0)
        counts = {1,          kinds_.size(),         key_.substr(0, key_.rfind(' ')),
                  found.code, printable(found.file), found.line};
}

std::string ranking::text(bool names_files) const {
    std::vector<kind const*> ranked;
    for (auto const& [key, counts] : kinds_)
        ranked.push_back(&counts);
    std::ranges::sort(ranked, {}, [](kind const* counts) {
        return std::pair{~counts->count, counts->order};
    });
    auto const shown = std::span{ranked}.first(std::min(ranked.size(), kinds_shown));
    std::size_t path_width = 0;
    std::size_t code_width = 0;
    for (kind const* counts : shown) {
        path_width = std::max(path_width, std::min(counts->path.size(), widest_column));
        code_width = std::max(code_width, counts->code.size());
    }
    std::string out;
    for (kind const* counts : shown)
        out += fmt::format("  {:>{}} × {:<{}}  {:<{}}  (first at line {}{})\n", grouped(counts->count),
                           grouped(shown.front()->count).size(), counts->path, path_width, counts->code,
                           code_width, counts->first_line, names_files ? " of " + counts->first_file : "");
    std::uint64_t rest = 0;
    for (kind const* counts : std::span{ranked}.subspan(shown.size()))
        rest += counts->count;
    return rest == 0 ? out : out + fmt::format("  and {} of other kinds\n", counted(rest, "error"));
}

} // namespace sluice::app
