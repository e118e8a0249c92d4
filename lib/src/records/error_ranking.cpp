#include "records/error_ranking.hpp"

#include <algorithm>
#include <map>

#include <boost/unordered/unordered_flat_map.hpp>

#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Past this many groups, new paths are counted together, by code.
constexpr std::size_t max_groups = 2000;
/// This many names in one place, all with the same error, are taken for ids, and merged into `[*]`.
constexpr std::size_t min_merged_groups = 100;
constexpr std::size_t groups_listed = 10;
constexpr std::size_t max_path_size = 240;

/// The size of the segment that the path starts with: `name`, `.name`, `[0]` or `["a name"]`.
std::size_t segment_size(std::string_view path) {
    if (path.starts_with("[\""))
        return std::min(string_end(path, 2) + 1, path.size());
    return std::min(path.find_first_of(".[", 1), path.size());
}

/// One variant of the key for each name in its path, with `[*]` in place of that name.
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

/// The counts of the `max` groups with the lowest ranks, in that order.
template <class Groups, class Rank>
std::vector<fault_group> first_by(Groups const& groups, std::size_t max, Rank rank_of) {
    std::vector<typename Groups::mapped_type const*> ranked(groups.size());
    std::ranges::transform(groups, ranked.begin(), [](auto const& entry) { return &entry.second; });
    std::ranges::sort(ranked, {}, rank_of);
    std::vector<fault_group> listed(std::min(ranked.size(), max));
    for (std::size_t i = 0; i < listed.size(); ++i)
        listed[i] = ranked[i]->counts;
    return listed;
}

} // namespace

void error_ranking::merge_siblings(group_map& groups) {
    boost::unordered_flat_map<std::string, std::vector<std::string const*>> siblings;
    for (auto const& [key, known] : groups)
        for (std::string& wider : wider_keys(key))
            siblings[std::move(wider)].push_back(&key);
    std::map<std::string, std::vector<std::string>> many; // Ordered, since a group may be in several.
    for (auto const& [wider, keys] : siblings)
        for (std::size_t i = 0; keys.size() >= min_merged_groups && i < keys.size(); ++i)
            many[wider].push_back(*keys[i]);
    for (auto const& [wider, keys] : many) {
        for (std::string const& key : keys) {
            auto const taken = groups.extract(key);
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
    std::string_view path = found.path;
    for (std::uint64_t wildcards = wildcard_segments_; !path.empty() && key_.size() <= max_path_size;
         wildcards >>= 1U) {
        std::string_view const segment = path.substr(0, segment_size(path));
        path.remove_prefix(segment.size());
        bool const is_index = segment.front() == '[' && segment[1] != '"';
        key_ += is_index || (wildcards & 1U) != 0 ? "[*]" : segment;
    }
    if (key_.size() > max_path_size)
        key_ = shortened(key_, max_path_size);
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
        std::string const name{member.empty() ? "" : unescaped(member.substr(1, member.size() - 2), scratch)};
        fault_group const first{key_.substr(0, path_size), code, name, 0, file, line};
        known = groups_.emplace(key_, group{first, groups_begun_++}).first;
    }
    return known->second.counts;
}

std::vector<fault_group> error_ranking::groups() const {
    return first_by(groups_, groups_.size(), [](group const* known) { return known->order; });
}

std::vector<fault_group> error_ranking::largest() const {
    group_map groups = groups_;
    if (groups.size() >= min_merged_groups)
        merge_siblings(groups);
    return first_by(groups, groups_listed, [](group const* known) {
        return std::pair{~known->counts.count, known->order};
    });
}

} // namespace sluice::detail
