#pragma once
// Reading well-formed UTF-8 in either direction.

#include <string_view>

#include "patterns/code_points.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {

/// Reads the code point after `at`, or before it, and moves past it.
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
