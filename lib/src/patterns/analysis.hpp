#pragma once
// What follows from a pattern's tree alone.

#include <optional>

#include "patterns/syntax.hpp"

namespace sluice::detail {

/// Bounds on the length of a match, in code points.
struct length_range {
    /// Longer than any text.
    static constexpr std::uint64_t endless = std::uint64_t{1} << 60U;

    std::uint64_t min = 0;
    std::uint64_t max = endless;
};

length_range lengths_of(term const& part);

/// About how many terms the part has once the rounds of its counted groups are written out.
std::uint64_t unrolled_size(term const& part);

bool refers_back(term const& part);

/// Whether the part matches the empty string wherever it stands.
bool is_skippable(term const& part);

/// Whether every match starts at the text's start, or when read backwards at its end.
bool is_anchored(term const& part, bool backwards);

/// The code points of a part that always matches exactly one, such as `(a|[0-9])`. Captures are ignored.
std::optional<code_points> as_one_set(term const& part);

/// Where a large count only bounds the length of the whole text, as in `^[a-z].{0,999}$`, makes it `*` and
/// returns those bounds. The pattern has no backreference.
std::optional<length_range> extract_length_bounds(term& pattern);

} // namespace sluice::detail
