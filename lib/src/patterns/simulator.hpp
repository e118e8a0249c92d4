#pragma once

#include "patterns/nfa.hpp"
#include "value/verdict.hpp"

namespace sluice::detail {

/// Runs a pattern without backreferences in linear time, with no table of states: one pass over the text for
/// each lookaround, which leaves a bit for each place, and one for the pattern.
class simulator {
public:
    simulator(term const& pattern, nfa::purpose use) : machine_{pattern, use} {}

    /// Unknown if it takes more steps than allowed.
    [[nodiscard]] verdict finds(std::string_view text, std::uint64_t max_steps) const;

private:
    nfa machine_;
};

} // namespace sluice::detail
