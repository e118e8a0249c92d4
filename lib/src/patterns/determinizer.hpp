#pragma once
// The subset construction, a transition at a time, with lookarounds.
//
// A lookahead does not read ahead. The thread goes on under a condition: a set of the lookahead's own
// threads, which moves in step with it until it accepts or dies. A lookbehind is a search that runs beside
// the pattern from the start, and holds wherever it accepts.

#include <map>
#include <optional>
#include <vector>

#include "patterns/stepper.hpp"

namespace sluice::detail {

class determinizer {
public:
    using state = std::uint32_t;
    static constexpr state dead = 0;
    static constexpr state matched = 1;
    static constexpr state start = 2;

    /// The determinizer stops when its states take `max_memory` bytes, counting `state_size` more for each.
    determinizer(nfa const& machine, std::size_t state_size, std::size_t max_memory);

    /// Where `point` leads, or `text_place::no_character` at the end. New states are numbered in order.
    /// Nothing once the memory or the work has run out.
    std::optional<state> next(state from, char32_t point);

private:
    using words = std::vector<std::uint32_t>;

    /// Gives equal lists equal numbers.
    struct numbering {
        std::map<words, std::uint32_t> numbers;
        std::vector<words const*> lists;
    };

    std::uint32_t number_in(numbering& known, words list);
    std::uint32_t number_of(std::vector<nfa_thread> const& threads);
    [[nodiscard]] std::vector<nfa_thread> threads_of(std::uint32_t set) const;

    std::vector<nfa_thread> advanced_threads(std::uint32_t set);
    std::uint32_t advanced(std::uint32_t set);
    std::uint32_t outcome_of(std::vector<nfa_thread> const& threads);
    bool require(nfa_thread& thread, std::uint32_t set, bool negated);
    bool passes_look(nfa_thread& thread);

    nfa const& machine_;
    stepper stepper_;
    std::size_t state_size_;
    std::size_t max_memory_;
    std::size_t memory_ = 0;
    /// Sets of threads. The first two are `dead` and `matched`.
    numbering sets_;
    /// A condition lists 2n for each set n that must match, and 2n + 1 for each that must not.
    numbering conditions_;
    /// A state lists the kind of the previous character, the pattern's set, and a set for each lookbehind.
    numbering states_;

    // These describe the transition that is being computed.
    text_place here_{};
    std::map<std::uint32_t, std::uint32_t> advanced_;
    words lookbehinds_; ///< By lookaround, the set that must match for it to hold here.
};

} // namespace sluice::detail
