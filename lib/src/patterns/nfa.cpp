#include "patterns/nfa.hpp"

#include <map>
#include <string>

#include "patterns/analysis.hpp"

namespace sluice::detail {
namespace {

class nfa_builder {
public:
    nfa_builder(nfa& built, nfa::purpose use) : built_{built}, use_{use} {}

    /// Adds a pattern or a lookaround. If it `searches`, a match may start at any later place too.
    std::uint32_t add_whole(term const& whole, bool backwards, bool searches) {
        std::uint32_t const entry = add(whole, add_step({}), {backwards, false});
        if (!searches || is_anchored(whole, backwards))
            return entry;
        std::uint32_t const loop = add_step({operation::fork, entry});
        std::uint32_t const skip = add_step({operation::set, loop, number_of(code_points{}.complement())});
        built_.steps[loop].operand = skip;
        return loop;
    }

private:
    using form = term::form;
    using operation = nfa::operation;

    struct context {
        bool backwards;
        bool is_counted;
    };

    std::uint32_t add_step(nfa::step added) {
        built_.steps.push_back(added);
        return static_cast<std::uint32_t>(built_.steps.size() - 1);
    }

    std::uint32_t number_of(code_points const& set) {
        std::u32string key;
        for (auto const [first, last] : set.ranges)
            key.append({first, last});
        auto const [found, is_new] = set_numbers_.try_emplace(std::move(key), built_.sets.size());
        if (is_new)
            built_.sets.emplace_back(set);
        return static_cast<std::uint32_t>(found->second);
    }

    /// Returns the step that matches `part` and goes on to `next`.
    std::uint32_t add(term const& part, std::uint32_t next, context within) {
        switch (part.is) {
        case form::set: return add_step({operation::set, next, number_of(part.set)});
        case form::choice: {
            std::uint32_t entry = add(part.parts.front(), next, within);
            for (std::size_t i = 1; i < part.parts.size(); ++i)
                entry = add_step({operation::fork, entry, add(part.parts[i], next, within)});
            return entry;
        }
        case form::repeat: return add_repeat(part, next, within);
        case form::text_start: return add_step({operation::text_start, next});
        case form::text_end: return add_step({operation::text_end, next});
        case form::word_boundary:
            built_.has_word_boundary = true;
            return add_step({.does = operation::word_boundary, .next = next, .negated = part.negated});
        case form::lookahead:
        case form::lookbehind: return add_look(part, next);
        default:
            for (std::size_t i = 0; i < part.parts.size(); ++i)
                next = add(part.parts[within.backwards ? i : part.parts.size() - 1 - i], next, within);
            return next;
        }
    }

    std::uint32_t add_look(term const& look, std::uint32_t next) {
        bool const is_behind = look.is == form::lookbehind;
        if (!look_numbers_.contains(&look)) {
            std::uint32_t const entry =
                add_whole(look.parts.front(), simulates_ && !is_behind, simulates_ || is_behind);
            look_numbers_.emplace(&look, built_.looks.size());
            built_.looks.push_back({entry, is_behind});
        }
        std::uint32_t const number = look_numbers_.at(&look);
        return add_step({.does = operation::look, .next = next, .operand = number, .negated = look.negated});
    }

    std::uint32_t add_unrolled(term const& round, std::uint32_t min, std::uint32_t max, std::uint32_t next,
                               context within) {
        std::uint32_t entry = next;
        if (max == term::endless) {
            entry = add_step({operation::fork, next});
            std::uint32_t const body = add(round, entry, within);
            built_.steps[entry].operand = body;
        } else {
            for (std::uint32_t i = min; i < max; ++i)
                entry = add_step({operation::fork, add(round, entry, within), next});
        }
        for (std::uint32_t i = 0; i < min; ++i)
            entry = add(round, entry, within);
        return entry;
    }

    std::uint32_t add_repeat(term const& repeat, std::uint32_t next, context within) {
        term const& round = repeat.parts.front();
        // Rounds that read nothing need no counting.
        std::uint32_t const max = lengths_of(round).max == 0 ? std::min(repeat.max, 1U) : repeat.max;
        std::uint32_t const min = is_skippable(round) ? 0 : std::min(repeat.min, max);
        auto const or_none = [&](std::uint32_t entry) {
            return min == 0 ? add_step({operation::fork, entry, next}) : entry;
        };
        if (max <= 1)
            return max == 0 ? next : or_none(add(round, next, within));
        bool const counts = min > 1 || max != term::endless;
        if (counts && simulates_ && !within.is_counted)
            if (auto const set = as_one_set(round))
                return or_none(
                    add_step({operation::counted_set, next, number_of(*set), std::max(min, 1U), max}));
        if (counts && use_ == nfa::purpose::simulating_unrolled)
            return add_unrolled(round, min, max, next, within);
        std::uint32_t const loop = add_step({counts ? operation::count : operation::fork, next});
        std::uint32_t const body = add(round, loop, {within.backwards, within.is_counted || counts});
        built_.steps[loop].operand = body;
        if (counts)
            return add_step({operation::start_count, loop, 0, min, max});
        return min == 0 ? loop : body;
    }

    nfa& built_;
    nfa::purpose use_;
    bool simulates_ = use_ != nfa::purpose::determinizing;
    std::map<term const*, std::uint32_t> look_numbers_;
    std::map<std::u32string, std::size_t> set_numbers_;
};

} // namespace

nfa::nfa(term const& pattern, purpose use) {
    entry = nfa_builder{*this, use}.add_whole(pattern, false, true);
}

} // namespace sluice::detail
