#pragma once

#include <vector>

#include "patterns/syntax.hpp"
#include "value/verdict.hpp"

namespace sluice::detail {

/// A pattern as instructions, in which the order of alternatives and the captures count.
struct backtracking_program {
    enum class operation : std::uint8_t {
        accept,
        set,          ///< Reads a member of `sets[operand]`.
        greedy_set,   ///< Reads `min` to `max` of them, and gives them back one by one.
        fork,         ///< Goes to `operand` if `next` fails.
        start_repeat, ///< A repeat has two registers from `slot`: its rounds, and where the last one began.
        repeat,       ///< Chooses between a round at `operand` and `next`.
        start_round,
        end_round,  ///< `operand` follows the repeat.
        open_group, ///< A group has three registers from `slot`: its start, its end, and where it was opened.
        close_group,
        clear_group,
        backreference,
        text_start,
        text_end,
        word_boundary,
        look, ///< Runs the instructions from `operand`.
    };

    struct instruction {
        operation does = operation::accept;
        std::uint32_t next = 0;
        std::uint32_t operand = 0;
        std::uint32_t slot = 0;
        std::uint32_t min = 0;
        std::uint32_t max = 0;
        bool backwards = false;
        bool lazy = false;
        bool negated = false;
        bool ignores_case = false;
        bool needs_group = false;
        bool may_be_empty = false; ///< Whether a round of the repeat can read nothing.
    };

    explicit backtracking_program(term const& pattern);

    std::vector<instruction> instructions;
    std::vector<indexed_code_points> sets;
    std::uint32_t entry = 0;
    std::uint32_t registers = 0;
    bool starts_anywhere;
    /// As in Python, a round that reads nothing keeps its captures and ends the repeat. ECMA-262 undoes it.
    bool keeps_empty_rounds = false;
};

/// Runs any pattern as ECMA-262 defines it, trying one way after another within a budget.
class backtracker {
public:
    struct budget {
        std::uint64_t steps;
        std::size_t stack_entries;
    };

    explicit backtracker(term const& pattern) : program_{pattern} {}

    /// Unknown if the budget ran out.
    [[nodiscard]] verdict finds(std::string_view text, budget allowed) const;
    /// Uses the largest budget that a text gets, which is in proportion to its length.
    [[nodiscard]] verdict finds(std::string_view text) const;

private:
    backtracking_program program_;
};

} // namespace sluice::detail
