#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include <sluice/error.hpp>

namespace sluice::detail {

/// Counts errors in groups: by their code, the member that they miss, and their path with the indices taken
/// out.
class fault_ranking {
public:
    /// `wildcard_steps` has a bit for each step of a path at which a member's name counts as an index does.
    explicit fault_ranking(std::uint64_t wildcard_steps) : wildcard_steps_{wildcard_steps} {}

    void add(error const& found);
    void clear() { groups_.clear(); }
    /// The largest groups, the largest first.
    [[nodiscard]] std::vector<fault_group> largest() const;

private:
    struct group {
        fault_group counts;
        std::size_t order = 0;
    };

    void append_general_path(std::string_view path);

    std::uint64_t wildcard_steps_;
    std::unordered_map<std::string, group> groups_;
    std::string key_;
};

} // namespace sluice::detail
