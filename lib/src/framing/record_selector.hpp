#pragma once

#include <algorithm>
#include <bit>

#include <sluice/options.hpp>

#include "query/json_path.hpp"

namespace sluice::detail {

/// The paths that have led to a value.
struct selection {
    std::uint64_t paths = 0; ///< A bit for each.
    std::size_t segments = 0;

    friend bool operator==(selection const&, selection const&) = default;
};

/// Says which values are records. No record lies inside another. It is immutable.
class record_selector {
public:
    /// Throws `std::invalid_argument`.
    explicit record_selector(options const& options);

    [[nodiscard]] selection top_level(bool is_sequence, kind_set value) const;
    /// For the item at the index, or the member of that name, as the container's kind has it.
    [[nodiscard]] selection child(selection container, kind_set kind, std::uint64_t index,
                                  std::string_view name) const {
        return follow(container, [&](path_segment const& segment) {
            return (segment.all_children_of & kind) != 0 ||
                   (kind == kind::array ? segment.index == index : has_name(segment, name));
        });
    }
    /// For the items from `index` on, or the members that it does not `name`. Nothing if they differ.
    [[nodiscard]] std::optional<selection> later_children(selection container, kind_set kind,
                                                          std::uint64_t index) const {
        if (kind == kind::array &&
            follow(container, [&](path_segment const& segment) { return segment.index >= index; }).paths != 0)
            return std::nullopt;
        return follow(container,
                      [&](path_segment const& segment) { return (segment.all_children_of & kind) != 0; });
    }
    [[nodiscard]] bool names(selection object, std::string_view name) const {
        return follow(object, [&](path_segment const& segment) { return has_name(segment, name); }).paths !=
               0;
    }
    [[nodiscard]] bool names_any(selection object) const {
        return follow(object, [](path_segment const& segment) { return !segment.names.empty(); }).paths != 0;
    }
    [[nodiscard]] bool is_record(selection value) const {
        return value.paths != 0 && first_of(value).segments.size() == value.segments;
    }

    /// Whether a document's records are the items of one array.
    [[nodiscard]] bool has_one_array() const { return has_one_array_; }
    /// A bit for each segment at which every path takes all of an object's members.
    [[nodiscard]] std::uint64_t wildcard_segments() const;
    /// A message for each path that was asked for, and is not among those found.
    [[nodiscard]] std::vector<std::string> missing(std::uint64_t found_paths) const;

private:
    struct path {
        std::vector<path_segment> segments;
        std::string text = {};
        bool is_pointer = false;
    };

    static bool has_name(path_segment const& segment, std::string_view name) {
        return std::ranges::find(segment.names, name) != segment.names.end();
    }
    void add(path added);
    [[nodiscard]] path const& first_of(selection value) const {
        return paths_[static_cast<std::size_t>(std::countr_zero(value.paths))];
    }
    /// The paths whose next segment passes the test.
    template <class Test>
    [[nodiscard]] selection follow(selection container, Test test) const {
        selection found{0, container.segments + 1};
        for (selection rest = container; rest.paths != 0; rest.paths &= rest.paths - 1)
            if (test(first_of(rest).segments[container.segments]))
                found.paths |= rest.paths & -rest.paths;
        return found.paths != 0 ? found : selection{};
    }

    std::vector<path> paths_;
    bool is_default_ = false;
    bool has_one_array_ = false;
};

} // namespace sluice::detail
