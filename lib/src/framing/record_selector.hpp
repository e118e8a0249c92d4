#pragma once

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
                                  std::string_view name) const;
    /// For the items from `index` on, or the members that it does not `name`. Nothing if they differ.
    [[nodiscard]] std::optional<selection> later_children(selection container, kind_set kind,
                                                          std::uint64_t index) const;
    [[nodiscard]] bool names(selection object, std::string_view name) const;
    [[nodiscard]] bool names_any(selection object) const;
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

    void add(path added);
    [[nodiscard]] path const& first_of(selection value) const {
        return paths_[static_cast<std::size_t>(std::countr_zero(value.paths))];
    }
    /// The paths whose next segment passes the test.
    template <class Test>
    [[nodiscard]] selection follow(selection container, Test test) const;

    std::vector<path> paths_;
    bool is_default_ = false;
    bool has_one_array_ = false;
};

} // namespace sluice::detail
