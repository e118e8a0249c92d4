#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace sluice::detail {

/// A set of code points, as inclusive ranges.
struct code_points {
    struct range {
        char32_t first;
        char32_t last;
    };
    std::vector<range> ranges;

    static code_points of(char32_t point) { return {{{point, point}}}; }
    /// `\d`, `\w` or `\s`, by its lower-case letter, or `.`.
    static code_points of_class(char letter);
    /// What stands in the braces of `\p{…}`.
    static std::optional<code_points> of_property(std::string_view expression);

    void add(code_points const& other) {
        ranges.insert(ranges.end(), other.ranges.begin(), other.ranges.end());
    }
    /// The same set with its ranges sorted and apart, as the members below need it.
    [[nodiscard]] code_points merged() const;
    [[nodiscard]] code_points complement() const;
    [[nodiscard]] bool contains(char32_t point) const;
};

} // namespace sluice::detail
