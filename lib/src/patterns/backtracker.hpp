#pragma once

#include <cstdint>
#include <string_view>

#include "patterns/backtracking_program.hpp"
#include "value/verdict.hpp"

namespace sluice::detail {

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
    /// With the greatest budget that a text gets, which is in proportion to its length.
    [[nodiscard]] verdict finds(std::string_view text) const;

private:
    backtracking_program program_;
};

} // namespace sluice::detail
