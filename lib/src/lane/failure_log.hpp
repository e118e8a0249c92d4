#pragma once
// How a walk goes on after a failure, so that the event engine need only read the parts that are wrong.
//
// A child that fails is checked for syntax and logged, and its container's walk goes on. The container then
// ends as `located`, and each level above adds its segment to the paths. So valid data pays nothing:
//
//     {"a": [1, "x"], "b": 2}     "x" failed     logged, with the path [1]
//                                 [...] located   the path becomes a[1]
//
// A part may stand for the whole only if its errors do not depend on what is around it. That holds while
// every subschema around it either is sure to apply or passes. A container that cannot say so ends as
// `undecided`, and is logged whole in place of its parts; see `flat_schema::has_certain_nodes`.

#include "lane/scan.hpp"

namespace sluice::detail {

class failure_log {
public:
    failure_log(lane_scan& scan, value_walker& walker) : scan_{scan}, walker_{walker} {}

    /// Logs a value that has not passed, unless its parts are logged. `located` lets the walk go on.
    walked locate(walked found, shape const& wanted, char const* at, walk_scope scope);
    /// Like `locate`, for the item at `index`, or `of_member`. It also prefixes the parts' paths with that
    /// child.
    [[gnu::always_inline]] walked locate_child(walked found, shape const& wanted, char const* at,
                                               walk_scope scope, std::uint64_t index) {
        found = locate(found, wanted, at, scope);
        return found.status == walk_status::located ? prefix_paths(at, found.end, index) : found;
    }
    static constexpr std::uint64_t of_member = unbounded;
    /// Logs that the object lacks members.
    void add_presence_part(object_shape const& rules, walked_container const& object);
    /// Ends a container that has failed parts, and whose other rules hold.
    walked end(container_shape const& rules, walked_container const& container) {
        if (!rules.has_certain_nodes)
            return undecided;
        auto const size = static_cast<std::uint32_t>(container.end - container.begin);
        max_conditional_size_ = std::max(max_conditional_size_, rules.has_conditions ? size : 0);
        return {container.end, walk_status::located};
    }
    /// Whether a failed part of the object has a guard among its nodes, and so may be no error of the data.
    [[nodiscard]] bool has_failed_guard(char const* object) const {
        for (auto inside = scan_.out.parts.rbegin();
             inside != scan_.out.parts.rend() && inside->begin >= scan_.offset_of(object); ++inside)
            if (std::ranges::any_of(inside->nodes, shape_cache::is_guard))
                return true;
        return false;
    }

    /// The size of the longest container with conditions around the parts since the last call.
    std::uint32_t take_max_conditional_size() { return std::exchange(max_conditional_size_, 0); }

private:
    walked prefix_paths(char const* at, char const* end, std::uint64_t index);

    lane_scan& scan_;
    value_walker& walker_;
    std::uint32_t max_conditional_size_ = 0;
};

} // namespace sluice::detail
