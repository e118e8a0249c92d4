#include "records/error_ranking.hpp"

#include <algorithm>
#include <map>

#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Past this many groups, new paths are counted together, by code.
constexpr std::size_t max_groups = 2000;
/// So many names in one place, all with the same error, are data.
constexpr std::size_t min_merged_groups = 100;
constexpr std::size_t groups_listed = 10;
constexpr std::size_t max_path_size = 240;

/// The size of the segment that the path starts with: `name`, `.name`, `[0]` or `["a name"]`.
std::size_t segment_size(std::string_view path) {
    if (path.starts_with("[\""))
        return std::min(string_end(path, 2) + 1, path.size());
    std::size_t at = 1;
    while (at < path.size() && path[at] != '.' && path[at] != '[')
        ++at;
    return at;
}

/// The key with `[*]` for one of the names in its path, for each of them.
std::vector<std::string> wider_keys(std::string const& key) {
    std::string_view const path{key.data(), key.find('\0')};
    std::vector<std::string> keys;
    for (std::size_t at = 0, size = 0; at < path.size(); at += size) {
        size = segment_size(path.substr(at));
        if (path.substr(at, size) != "[*]")
            keys.push_back(std::string{key}.replace(at, size, "[*]"));
    }
    return keys;
}

/// The name in `member "name"`, as the message quotes it.
std::string_view missing_member_of(error const& found) {
    constexpr std::string_view opening = "member \"";
    if (found.got != "nothing" || !found.expected.starts_with(opening))
        return {};
    return std::string_view{found.expected}.substr(opening.size() - 1);
}

} // namespace

void error_ranking::append_general_path(std::string_view path) {
    for (std::uint64_t wildcards = wildcard_segments_; !path.empty() && key_.size() <= max_path_size;
         wildcards >>= 1U) {
        std::string_view const segment = path.substr(0, segment_size(path));
        path.remove_prefix(segment.size());
        bool const is_index = segment.front() == '[' && segment[1] != '"';
        key_ += is_index || (wildcards & 1U) != 0 ? "[*]" : segment;
    }
    if (key_.size() > max_path_size)
        key_ = shortened(key_, max_path_size);
}

void error_ranking::merge_siblings(group_map& groups) {
    std::map<std::string, std::vector<std::string>> siblings;
    for (auto const& [key, known] : groups)
        for (std::string& wider : wider_keys(key))
            siblings[std::move(wider)].push_back(key);
    for (auto const& [wider, keys] : siblings) {
        for (std::size_t i = 0; keys.size() >= min_merged_groups && i < keys.size(); ++i) {
            auto const taken = groups.extract(keys[i]);
            if (!taken)
                continue;
            auto const [merged, is_new] = groups.try_emplace(wider, taken.mapped());
            group& into = merged->second;
            std::uint64_t const count = taken.mapped().counts.count + (is_new ? 0 : into.counts.count);
            if (taken.mapped().order < into.order)
                into = taken.mapped();
            into.counts.count = count;
            into.counts.path = wider.substr(0, wider.find('\0'));
        }
    }
}

error_ranking::group_map::iterator error_ranking::find_group() {
    auto known = groups_.find(key_);
    if (known == groups_.end() && groups_.size() >= max_groups && !is_full_) {
        merge_siblings(groups_);
        has_merged_ = has_merged_ || groups_.size() < max_groups;
        is_full_ = groups_.size() + min_merged_groups / 2 > max_groups;
        known = groups_.end();
    }
    if (known == groups_.end() && has_merged_)
        for (std::string const& wider : wider_keys(key_))
            known = known != groups_.end() ? known : groups_.find(wider);
    return known;
}

void error_ranking::add(error const& found) {
    key_.clear();
    append_general_path(found.path);
    ++group_at_path(found.code, missing_member_of(found), found.file, found.line).count;
}

void error_ranking::add(fault_group const& more) {
    key_ = more.path;
    std::string member;
    if (!more.member.empty())
        append_quoted(member, more.member);
    group_at_path(more.code, member, more.first_file, more.first_line).count += more.count;
}

fault_group& error_ranking::group_at_path(std::string const& code, std::string_view member,
                                          std::string const& file, std::uint64_t line) {
    std::size_t path_size = key_.size();
    key_.append(1, '\0').append(code).append(member);
    auto known = find_group();
    if (known == groups_.end() && groups_.size() >= max_groups) {
        path_size = key_.assign("(other paths)").size();
        member = {};
        known = groups_.find(key_.append(1, '\0').append(code));
    }
    if (known == groups_.end()) {
        std::string scratch;
        fault_group const first{
            key_.substr(0, path_size),
            code,
            std::string{member.empty() ? "" : unescaped(member.substr(1, member.size() - 2), scratch)},
            0,
            file,
            line};
        known = groups_.emplace(key_, group{first, groups_begun_++}).first;
    }
    return known->second.counts;
}

std::vector<fault_group> error_ranking::groups() const {
    std::map<std::size_t, fault_group const*> by_order;
    for (auto const& [key, known] : groups_)
        by_order[known.order] = &known.counts;
    std::vector<fault_group> listed;
    listed.reserve(by_order.size());
    for (auto const& [order, counts] : by_order)
        listed.push_back(*counts);
    return listed;
}

std::vector<fault_group> error_ranking::largest() const {
    group_map groups = groups_;
    if (groups.size() >= min_merged_groups)
        merge_siblings(groups);
    std::vector<group const*> ranked;
    ranked.reserve(groups.size());
    for (auto const& [key, known] : groups)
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
