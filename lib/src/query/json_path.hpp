#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "value/kind.hpp"

namespace sluice::detail {

/// One segment of a path, from a container to some of its children.
struct path_segment {
    kind_set all_children_of = kind::none; ///< For a wildcard: the containers that it applies to.
    std::vector<std::string> names = {};
    std::optional<std::uint64_t> index = {};
};

/// The part of JSONPath (RFC 9535) that a stream can follow: names, `*` and unions of names.
/// Throws `std::invalid_argument`.
std::vector<path_segment> parse_json_path(std::string_view text);

} // namespace sluice::detail
