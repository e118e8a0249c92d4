#include "events/arrays.hpp"

#include "events/modes.hpp"
#include "schema/members.hpp"

namespace sluice::detail {
namespace {

void link_unevaluated_item(frame const& array, evaluation& state, frame& item) {
    std::vector<node const*>& annotators = state.extra().annotators;
    annotators.clear();
    bool may_be_contained = false;
    for (annotator const& other : state.schema->annotators) {
        may_be_contained = may_be_contained || other.source->array.contains_annotates;
        if (!evaluates_item(*other.source, *state.schema, array.count))
            continue;
        if (other.is_certain)
            return;
        annotators.push_back(other.source);
    }
    item.add_link(
        {state.schema->array.unevaluated, &state,
         annotators.empty() && !may_be_contained ? link_purpose::required : link_purpose::unevaluated});
}

} // namespace

void array_checker::begin(frame& array) const {
    auto& [current, checkers, used, duplicate_pages, spill_tick] = array.items;
    current.slots.clear();
    if (array.wants_digest) // The array's digest is made from those of its items, at slot 0.
        add_slot(current.slots, {.pointer = &whole_item, .wants_digest = true});
    used = 0;
    duplicate_pages.clear();
    for (evaluation& state : array.evaluations) {
        array.tracks_contains |= state.schema->rules.has(rule_kind::unevaluated_items);
        array.holds_items |= state.schema->rules.has(rule_kind::key_function);
        if (!state.schema->array.has_keys())
            continue;
        if (used == checkers.size())
            checkers.push_back(std::make_unique<sequence_checker>(resources_, report_.errors));
        state.checker = checkers[used++].get();
        state.checker->begin(*state.schema, current.slots);
    }
}

void array_checker::penalise(frame& array, evaluation& state) {
    state.penalty += penalty_for(0);
    array.are_modes_stale = true;
}

error_ptr array_checker::raise_count(frame& array, evaluation& state, position const& where, keyword word,
                                     std::uint64_t bound, std::optional<std::uint64_t> got) const {
    penalise(array, state);
    return report_.raise(state, array, where,
                         [&] { return report_.errors.bad_count(*state.schema, word, bound, got); });
}

void array_checker::begin_item(frame& array, position const& start) const {
    for (evaluation& state : array.evaluations)
        if (count_bounds const size = state.schema->array.size;
            state.is_active && size.is_surplus(array.count))
            state.extra().surplus = raise_count(array, state, start, keyword::max_items, size.max);
}

void array_checker::link_item(frame& array, frame& item) {
    for (evaluation& state : array.evaluations) {
        if (!state.is_active)
            continue;
        array_rules const& rules = state.schema->array;
        if (node const* const schema = rules.schema_of(array.count)) {
            if (schema->free_kinds != kind::any)
                item.add_link({schema, &state});
        } else if (rules.unevaluated != nullptr) {
            link_unevaluated_item(array, state, item);
        }
        if (counts_matches(array, state))
            item.add_link({rules.contains, &state, link_purpose::contained});
    }
}

void array_checker::finish_checkers(frame& array) const {
    for (evaluation& state : array.evaluations) {
        if (state.checker == nullptr)
            continue;
        state.checker->finish(
            [this, of = std::pair{&state, &array}](rule_error found, occurrence const& item) {
                report_.raise_on_item(*of.first, *of.second, item, std::move(found));
                report_.queue.flush();
            });
    }
}

void array_checker::end(frame& array, evaluation& state) const {
    array_rules const& rules = state.schema->array;
    if (rules.size.is_too_few(array.count))
        raise_count(array, state, array.start, keyword::min_items, rules.size.min, array.count);
    if (state.rare && state.rare->surplus)
        listener_.on_final_length(*state.rare->surplus, array.count);
    if (rules.contains == nullptr)
        return;
    if (state.contained.within(rules.matches.min, unbounded) == verdict::failed)
        raise_count(array, state, array.start,
                    rules.has_min_contains ? keyword::min_contains : keyword::contains, rules.matches.min,
                    state.contained.passed);
    else if (state.contained.within(rules.matches.min, rules.matches.max) == verdict::unknown)
        report_.queue.mark_unknown(state, state.mode, state.pending->unknown_cause);
}

} // namespace sluice::detail
