#include "records/fault_ranking.hpp"

#include <algorithm>

#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Past this many groups, new paths are counted together, by code.
constexpr std::size_t most_groups = 2000;
constexpr std::size_t groups_listed = 10;
constexpr std::size_t longest_path = 240;

/// The size of the step that the path starts with: `name`, `.name`, `[0]` or `["a name"]`.
std::size_t step_size(std::string_view path) {
    std::size_t at = 1;
    if (!path.starts_with("[\"")) {
        while (at < path.size() && path[at] != '.' && path[at] != '[')
            ++at;
        return at;
    }
    for (++at; path[at] != '"'; at += path[at] == '\\' ? 2 : 1) {
    }
    return at + 2;
}

/// The name in `member "name"`, as the message quotes it.
std::string_view missing_member_of(error const& found) {
    constexpr std::string_view opening = "member \"";
    if (found.got != "nothing" || !found.expected.starts_with(opening))
        return {};
    return std::string_view{found.expected}.substr(opening.size() - 1);
}

} // namespace

void fault_ranking::append_general_path(std::string_view path) {
    for (std::uint64_t wildcards = wildcard_steps_; !path.empty() && key_.size() <= longest_path;
         wildcards >>= 1U) {
        std::string_view const step = path.substr(0, step_size(path));
        path.remove_prefix(step.size());
        bool const is_index = step.front() == '[' && step[1] != '"';
        key_ += is_index || (wildcards & 1U) != 0 ? "[*]" : step;
    }
    if (key_.size() > longest_path)
        key_ = shortened(key_, longest_path);
}

void fault_ranking::add(error const& found) {
    key_.clear();
    append_general_path(found.path);
    std::size_t path_size = key_.size();
    std::string_view member = missing_member_of(found);
    key_.append(1, '\0').append(found.code).append(member);
    auto known = groups_.find(key_);
    if (known == groups_.end() && groups_.size() >= most_groups) {
        path_size = key_.assign("(other paths)").size();
        member = {};
        known = groups_.find(key_.append(found.code));
    }
    if (known == groups_.end()) {
        std::string scratch;
        fault_group const first{
            key_.substr(0, path_size),
            found.code,
            std::string{member.empty() ? "" : unescaped(member.substr(1, member.size() - 2), scratch)},
            0,
            found.file,
            found.line};
        known = groups_.emplace(key_, group{first, groups_.size()}).first;
    }
    ++known->second.counts.count;
}

std::vector<fault_group> fault_ranking::largest() const {
    std::vector<group const*> ranked;
    ranked.reserve(groups_.size());
    for (auto const& [key, known] : groups_)
        ranked.push_back(&known);
    std::ranges::sort(ranked, {}, [](group const* known) {
        return std::pair{~known->counts.count, known->order};
    });
    std::vector<fault_group> listed(std::min(ranked.size(), groups_listed));
    for (std::size_t i = 0; i < listed.size(); ++i)
        listed[i] = ranked[i]->counts;
    return listed;
}

} // namespace sluice::detail
