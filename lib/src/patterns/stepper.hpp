#pragma once
// Moves all the threads of an NFA past one character.
//
// A counter holds the range of rounds that may still follow, so threads join where their ranges touch: after
// "aaa", a search for `a{1000}` has one thread with 997 to 999 rounds left, not three.

#include <functional>
#include <vector>

#include "patterns/nfa.hpp"
#include "patterns/small_vector.hpp"

namespace sluice::detail {

struct rounds_left {
    std::uint32_t min;
    std::uint32_t max;
};

// NOLINTNEXTLINE(bugprone-exception-escape): moving a small_vector to one of its own size never allocates.
struct nfa_thread {
    std::uint32_t step = 0;
    /// The caller's number for the lookaheads that must yet come true, or 0.
    std::uint32_t condition = 0;
    boost::container::small_vector<rounds_left, 2> counters = {}; ///< The innermost is last.
};

/// A place between two characters.
struct text_place {
    static constexpr char32_t no_character = UINT32_MAX;

    char32_t upcoming; ///< In the direction of reading.
    bool is_start;
    bool is_end;
    bool is_word_boundary;
};

class stepper {
public:
    /// Says whether a thread passes a `look` or a `counted_set` without reading. It may advance other
    /// threads, those of a lookaround.
    using judge = std::function<bool(nfa_thread&)>;

    explicit stepper(nfa const& machine) : machine_{machine}, arrived_(machine.steps.size()) {}

    /// Leaves the threads that read the upcoming character, and those that accept before it. The result means
    /// nothing once `work` has passed `max_work`.
    void advance(std::vector<nfa_thread>& threads, text_place here, judge const& passes);

    [[nodiscard]] bool accepts(nfa_thread const& thread) const { return thread.step == accepted(); }
    [[nodiscard]] bool is_exhausted() const { return work > max_work; }

    std::uint64_t work = 0;
    std::uint64_t max_work = 0;

private:
    /// The step of a thread that has accepted. One that has just read its last character has not yet.
    [[nodiscard]] std::uint32_t accepted() const { return static_cast<std::uint32_t>(arrived_.size()); }

    bool arrive(nfa_thread const& thread);
    bool follow(nfa_thread& thread, std::vector<nfa_thread>& pending, text_place here, judge const& passes);

    nfa const& machine_;
    std::vector<std::vector<nfa_thread>> arrived_; ///< By step, at this place.
    std::vector<std::uint32_t> visited_;
};

} // namespace sluice::detail
