#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include <sluice/error.hpp>

namespace sluice::detail {

/// Counts errors in groups: by their code, the member that they miss, and their path with the indices taken
/// out. Names that vary like ids are taken out too.
class error_ranking {
public:
    /// `wildcard_segments` has a bit for each segment of a path at which a name counts as an index.
    explicit error_ranking(std::uint64_t wildcard_segments) : wildcard_segments_{wildcard_segments} {}

    void add(error const& found);
    /// Adds a group from another ranking, whose errors come later in the input.
    void add(fault_group const& more);
    void clear() {
        groups_.clear();
        has_merged_ = is_full_ = false;
    }
    /// The largest groups, the largest first.
    [[nodiscard]] std::vector<fault_group> largest() const;
    /// All groups, in the order of their first errors.
    [[nodiscard]] std::vector<fault_group> groups() const;

private:
    struct group {
        fault_group counts;
        std::size_t order = 0;
    };

    /// By the path, a NUL, the code and the quoted member.
    using group_map = std::unordered_map<std::string, group>;

    /// The group at the path that `key_` holds, which may be new. `member` is quoted.
    fault_group& group_at_path(std::string const& code, std::string_view member, std::string const& file,
                               std::uint64_t line);
    group_map::iterator find_group();
    /// Makes one group of many that differ in one name alone.
    static void merge_siblings(group_map& groups);

    std::uint64_t wildcard_segments_;
    group_map groups_;
    std::size_t groups_begun_ = 0;
    bool has_merged_ = false;
    bool is_full_ = false; ///< Merging has made too little room to try again.
    std::string key_;
};

} // namespace sluice::detail
