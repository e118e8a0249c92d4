#include "patterns/determinizer.hpp"

#include <algorithm>
#include <utility>

namespace sluice::detail {
namespace {

enum preceded_by : std::uint32_t { no_text, word_character, other_character };

constexpr std::uint64_t work_for_all_states = 1U << 23U;
/// About what the map and the allocator add to a list.
constexpr std::size_t list_overhead = 104;

} // namespace

determinizer::determinizer(nfa const& machine, std::size_t state_size, std::size_t max_memory)
    : machine_{machine}, stepper_{machine}, state_size_{state_size}, max_memory_{max_memory},
      lookbehinds_(machine.looks.size()) {
    stepper_.max_work = work_for_all_states;
    for (numbering* const known : {&sets_, &states_}) {
        number_in(*known, {});
        number_in(*known, {matched});
    }
    number_in(conditions_, {});
    words first{no_text, number_of({{machine.entry}})};
    for (nfa::lookaround const look : machine.looks)
        if (look.is_behind)
            first.push_back(number_of({{look.entry}}));
    number_in(states_, std::move(first));
}

std::uint32_t determinizer::number_in(numbering& known, words list) {
    stepper_.work += list.size();
    auto const [found, is_new] =
        known.numbers.try_emplace(std::move(list), static_cast<std::uint32_t>(known.lists.size()));
    if (is_new) {
        known.lists.push_back(&found->first);
        memory_ += list_overhead + sizeof(std::uint32_t) * found->first.capacity();
    }
    return found->second;
}

std::uint32_t determinizer::number_of(std::vector<nfa_thread> const& threads) {
    std::vector<words> encoded;
    for (nfa_thread const& thread : threads) {
        words& one = encoded.emplace_back(
            words{thread.step, thread.condition, static_cast<std::uint32_t>(thread.counters.size())});
        for (auto const [min, max] : thread.counters)
            one.insert(one.end(), {min, max});
    }
    std::sort(encoded.begin(), encoded.end());
    encoded.erase(std::unique(encoded.begin(), encoded.end()), encoded.end());
    words all;
    for (words const& one : encoded)
        all.insert(all.end(), one.begin(), one.end());
    return number_in(sets_, std::move(all));
}

std::vector<nfa_thread> determinizer::threads_of(std::uint32_t set) const {
    std::vector<nfa_thread> threads;
    words const& all = *sets_.lists[set];
    for (std::size_t at = 0; at < all.size();) {
        nfa_thread& thread = threads.emplace_back(nfa_thread{all[at], all[at + 1]});
        std::uint32_t const counters = all[at + 2];
        for (at += 3; thread.counters.size() < counters; at += 2)
            thread.counters.push_back({all[at], all[at + 1]});
    }
    return threads;
}

/// Adds to the thread's condition. False if that can no longer come true.
bool determinizer::require(nfa_thread& thread, std::uint32_t set, bool negated) {
    if (set == dead || set == matched)
        return (set == matched) != negated;
    words all = *conditions_.lists[thread.condition];
    std::uint32_t const added = 2 * set + (negated ? 1 : 0);
    if (auto const place = std::ranges::lower_bound(all, added); place == all.end() || *place != added)
        all.insert(place, added);
    thread.condition = number_in(conditions_, std::move(all));
    return memory_ <= max_memory_;
}

bool determinizer::passes_look(nfa_thread& thread) {
    nfa::step const& step = machine_.steps[thread.step];
    nfa::lookaround const look = machine_.looks[step.operand];
    return require(thread, look.is_behind ? lookbehinds_[step.operand] : advanced(number_of({{look.entry}})),
                   step.negated);
}

std::vector<nfa_thread> determinizer::advanced_threads(std::uint32_t set) {
    std::vector<nfa_thread> running;
    std::vector<nfa_thread> waiting; // These threads accepted earlier, under a condition.
    for (nfa_thread& thread : threads_of(set)) {
        words const& condition = *conditions_.lists[std::exchange(thread.condition, 0)];
        auto const may_hold = [&](std::uint32_t part) {
            return require(thread, advanced(part / 2), part % 2 != 0);
        };
        if (std::ranges::all_of(condition, may_hold))
            (stepper_.accepts(thread) ? waiting : running).push_back(std::move(thread));
    }
    stepper_.advance(running, here_, [this](nfa_thread& thread) { return passes_look(thread); });
    running.insert(running.end(), waiting.begin(), waiting.end());
    return running;
}

std::uint32_t determinizer::outcome_of(std::vector<nfa_thread> const& threads) {
    auto const is_sure = [&](nfa_thread const& one) { return stepper_.accepts(one) && one.condition == 0; };
    return std::ranges::any_of(threads, is_sure) ? matched : number_of(threads);
}

std::uint32_t determinizer::advanced(std::uint32_t set) {
    if (auto const found = advanced_.find(set); found != advanced_.end())
        return found->second;
    std::uint32_t const outcome = outcome_of(advanced_threads(set));
    advanced_.emplace(set, outcome);
    return outcome;
}

std::optional<determinizer::state> determinizer::next(state from, char32_t point) {
    words const& before = *states_.lists[from];
    bool const is_word = machine_.has_word_boundary && is_word_character(point);
    here_ = {point, before[0] == no_text, point == text_place::no_character,
             (before[0] == word_character) != is_word};
    advanced_.clear();
    words after{is_word ? word_character : other_character, dead};
    for (std::size_t i = 0; i < machine_.looks.size(); ++i) {
        if (!machine_.looks[i].is_behind)
            continue;
        std::vector<nfa_thread> accepting;
        std::vector<nfa_thread> running;
        for (nfa_thread& thread : advanced_threads(before[after.size()]))
            (stepper_.accepts(thread) ? accepting : running).push_back(std::move(thread));
        lookbehinds_[i] = outcome_of(accepting);
        after.push_back(number_of(running));
    }
    std::uint32_t const set = after[1] = advanced(before[1]);
    if (memory_ + states_.lists.size() * state_size_ > max_memory_ || stepper_.is_exhausted())
        return std::nullopt;
    return set == dead || set == matched ? set : number_in(states_, std::move(after));
}

} // namespace sluice::detail
