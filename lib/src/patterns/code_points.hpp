#pragma once

#include <bitset>
#include <optional>
#include <string_view>
#include <vector>

#include "value/utf8.hpp"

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
    /// Such as `digit`. As in Go, these hold ASCII only.
    static std::optional<code_points> of_posix_class(std::string_view name);

    void add(code_points const& other) {
        ranges.insert(ranges.end(), other.ranges.begin(), other.ranges.end());
    }
    /// Sorts the ranges and joins those that touch. `complement` and `contains` need that.
    [[nodiscard]] code_points merged() const;
    [[nodiscard]] code_points complement() const;
    [[nodiscard]] bool contains(char32_t point) const;
    /// Adds every code point that has the same simple case folding as a member.
    [[nodiscard]] code_points in_all_cases() const;
};

/// A set that answers for ASCII without a search.
class indexed_code_points {
public:
    explicit indexed_code_points(code_points set);

    [[nodiscard]] code_points const& all() const { return all_; }
    [[nodiscard]] bool contains(char32_t point) const {
        return point < ascii_.size() ? ascii_[point] : all_.contains(point);
    }

private:
    code_points all_;
    std::bitset<0x80> ascii_;
};

/// Whether `of_property` knows the expression. This is far quicker, since it builds no set.
bool is_unicode_property(std::string_view expression);

/// Unicode's simple case folding.
char32_t folded_case(char32_t point);

/// Whether an ECMAScript identifier may have the code point, at its start or later.
bool fits_identifier(char32_t point, bool is_first);

/// Whether `\w` matches the code point.
constexpr bool is_word_character(char32_t point) {
    return point < 0x80 && (is_alphanumeric(static_cast<char>(point)) || point == '_');
}

/// In well-formed UTF-8, reads the code point after `at`, or before it, and moves past it.
inline char32_t read_code_point(char const*& at, bool backwards) {
    if (!backwards)
        return take_code_point(at);
    do
        --at;
    while (is_continuation(*at));
    char const* start = at;
    return take_code_point(start);
}

inline bool is_word_boundary(std::string_view text, char const* at) {
    return (at != text.data() && is_word_character(byte_of(at[-1]))) !=
           (at != text.data() + text.size() && is_word_character(byte_of(*at)));
}

} // namespace sluice::detail
