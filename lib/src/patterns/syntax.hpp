#pragma once
// ECMA-262 regular expressions with Unicode semantics, as a tree.

#include <cstdint>
#include <stdexcept>
#include <vector>

#include "patterns/code_points.hpp"

namespace sluice::detail {

struct pattern_error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct term {
    enum class form : std::uint8_t {
        set,
        sequence,
        choice,
        repeat,
        capture,
        backreference,
        text_start,
        text_end,
        word_boundary,
        lookahead,
        lookbehind,
    };
    static constexpr std::uint32_t endless = UINT32_MAX;

    form is = form::sequence;
    std::vector<term> parts = {};
    code_points set = {};
    std::uint32_t min = 0;
    std::uint32_t max = 0;
    std::uint32_t group = 0; ///< Of a capture or a backreference, from 1.
    bool lazy = false;
    bool negated = false;
    bool ignores_case = false; ///< Of a backreference. A set holds all its cases already.
    /// Python's backreference fails if its group has not matched, and the group outlasts a repeat's round.
    bool is_pythons = false;
};

/// The lenient syntax adds Python's and Go's lexemes to ECMA-262.
enum class pattern_syntax : std::uint8_t { strict, lenient };

/// `source` is well-formed UTF-8. Needless escapes of punctuation are accepted. Throws `pattern_error`.
term parse_pattern(std::string_view source, pattern_syntax syntax = pattern_syntax::strict);

/// Throws as `parse_pattern` does, but builds no tree. Returns the first lexeme that only the lenient
/// syntax takes, such as `(?i)`, or nothing.
std::string_view check_pattern(std::string_view source, pattern_syntax syntax = pattern_syntax::strict);

} // namespace sluice::detail
