#include "patterns/stepper.hpp"

#include <algorithm>

namespace sluice::detail {
namespace {

enum class overlap : std::uint8_t { apart, covered, joined };

/// Widens `known` to stand for `added` as well, if one thread can stand for exactly both.
overlap join(nfa_thread& known, nfa_thread const& added) {
    if (known.condition != added.condition)
        return overlap::apart;
    bool covers = true;
    bool is_covered = true;
    bool touches = true;
    std::size_t differences = 0;
    for (std::size_t i = 0; i < known.counters.size(); ++i) {
        rounds_left const had = known.counters[i];
        rounds_left const got = added.counters[i];
        is_covered = is_covered && had.min <= got.min && got.max <= had.max;
        covers = covers && got.min <= had.min && had.max <= got.max;
        touches = touches && std::max(had.min, got.min) <= std::uint64_t{std::min(had.max, got.max)} + 1;
        differences += had.min != got.min || had.max != got.max ? 1 : 0;
    }
    if (is_covered)
        return overlap::covered;
    if (!covers && (differences > 1 || !touches))
        return overlap::apart;
    for (std::size_t i = 0; i < known.counters.size(); ++i)
        known.counters[i] = {std::min(known.counters[i].min, added.counters[i].min),
                             std::max(known.counters[i].max, added.counters[i].max)};
    return overlap::joined;
}

} // namespace

/// False if the thread adds nothing to those that came to its step before.
bool stepper::arrive(nfa_thread const& thread) {
    std::vector<nfa_thread>& known = arrived_[thread.step];
    work += 1 + known.size();
    if (known.empty())
        visited_.push_back(thread.step);
    for (nfa_thread& earlier : known)
        if (overlap const found = join(earlier, thread); found != overlap::apart)
            return found == overlap::joined;
    known.push_back(thread);
    return true;
}

/// Takes one step that reads nothing. False if the thread ends or waits here.
bool stepper::follow(nfa_thread& thread, std::vector<nfa_thread>& pending, text_place here,
                     judge const& passes) {
    using operation = nfa::operation;
    nfa::step const& step = machine_.steps[thread.step];
    bool goes_on = true;
    switch (step.does) {
    case operation::set:
        if (machine_.sets[step.operand].contains(here.upcoming))
            arrive(thread);
        return false;
    case operation::accept: arrive(thread); return false;
    case operation::fork:
        if (!arrive(thread))
            return false;
        pending.emplace_back(thread).step = step.operand;
        break;
    case operation::start_count: thread.counters.push_back({step.min, step.max}); break;
    case operation::count: {
        if (!arrive(thread))
            return false;
        auto const [min, max] = thread.counters.back();
        if (max > 0) {
            pending.emplace_back(thread).step = step.operand;
            pending.back().counters.back() = {std::max(min, 1U) - 1, max == term::endless ? max : max - 1};
        }
        thread.counters.pop_back();
        goes_on = min == 0;
        break;
    }
    case operation::text_start: goes_on = here.is_start; break;
    case operation::text_end: goes_on = here.is_end; break;
    case operation::word_boundary: goes_on = here.is_word_boundary != step.negated; break;
    case operation::counted_set:
    case operation::look: goes_on = arrive(thread) && passes(thread); break;
    }
    thread.step = step.next;
    return goes_on;
}

void stepper::advance(std::vector<nfa_thread>& threads, text_place here, judge const& passes) {
    std::size_t const outer_visits = visited_.size();
    while (!threads.empty() && !is_exhausted()) {
        nfa_thread thread = std::move(threads.back());
        threads.pop_back();
        do
            ++work;
        while (follow(thread, threads, here, passes));
    }
    threads.clear();
    for (std::size_t i = outer_visits; i < visited_.size(); ++i) {
        nfa::step const& step = machine_.steps[visited_[i]];
        if (step.does == nfa::operation::set || step.does == nfa::operation::accept)
            for (nfa_thread& thread : arrived_[visited_[i]])
                threads.emplace_back(std::move(thread)).step =
                    step.does == nfa::operation::set ? step.next : accepted();
        arrived_[visited_[i]].clear();
    }
    visited_.resize(outer_visits);
}

} // namespace sluice::detail
