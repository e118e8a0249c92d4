#pragma once

#include <vector>

#include "patterns/syntax.hpp"

namespace sluice::detail {

/// Thompson's nondeterministic automaton for a pattern without backreferences. Counts stay counters, so its
/// size is that of the pattern.
struct nfa {
    enum class purpose : std::uint8_t {
        /// Everything is read forwards, and a lookahead starts where it is asked.
        determinizing,
        /// A lookahead is read backwards, so that one pass answers it for every place. Has `counted_set`.
        simulating,
        /// Like `simulating`, but every round of a counted group is written out, so there are no counters.
        simulating_unrolled,
    };

    enum class operation : std::uint8_t {
        accept,
        set,         ///< Reads a member of `sets[operand]`.
        counted_set, ///< Reads `min` to `max` of them, and at least one. Never inside a counted group.
        fork,        ///< Also goes to `operand`.
        start_count, ///< Pushes a counter of `min` to `max` rounds.
        count,       ///< Starts a round at `operand`, or pops the counter.
        text_start,
        text_end,
        word_boundary,
        look, ///< Asks `looks[operand]`.
    };

    struct step {
        operation does = operation::accept;
        std::uint32_t next = 0;
        std::uint32_t operand = 0;
        std::uint32_t min = 0;
        std::uint32_t max = 0;
        bool negated = false;
    };

    struct lookaround {
        std::uint32_t entry;
        bool is_behind;
    };

    nfa(term const& pattern, purpose use);

    std::vector<step> steps;
    std::vector<indexed_code_points> sets;
    std::vector<lookaround> looks; ///< Inner ones first. Each has steps of its own, and its own `accept`.
    std::uint32_t entry = 0;       ///< Finds the pattern anywhere.
    bool has_word_boundary = false;
};

} // namespace sluice::detail
