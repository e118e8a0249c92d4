// The array state machine: each item is checked on arrival, and only tallies outlive it.

#include "events/engine.hpp"
#include "schema/queries.hpp"

namespace sluice::detail {

void event_engine::begin_array(frame& array) {
    array.item.slots.clear();
    array.holds_items = array.tracks_contains = array.has_failed_item = false;
    if (array.wants_digest) // Its own digest is made from slot 0.
        add_slot(array.item.slots, {.pointer = &whole_item, .wants_digest = true});
    std::size_t used = 0;
    for (evaluation& state : array.evaluations) {
        array_rules const& rules = state.schema->array;
        array.tracks_contains = array.tracks_contains || rules.unevaluated != nullptr;
        if (!rules.has_keys())
            continue;
        if (used == array.tallies.size())
            array.tallies.push_back(std::make_unique<array_tally>(resources_));
        state.tally = array.tallies[used++].get();
        state.tally->begin(rules, array.item.slots);
        array.holds_items = array.holds_items || has_key_function(rules);
    }
    has_held_items_ = has_held_items_ || array.holds_items;
    array.has_tallies = used != 0;
    array.item.fit_to_slots();
}

bool event_engine::takes_into_set(scalar const& item) {
    evaluation const& state = top_->evaluations.front();
    node const* const wanted = state.schema->array.schema_of(top_->count);
    if (top_->is_at_surplus(*state.schema) ||
        (wanted != nullptr && judge(*wanted, item) != verdict::passed) ||
        !state.tally->try_take(hashes_.of(item), top_->count))
        return false;
    ++top_->count;
    return true;
}

void event_engine::begin_item(frame& array, frame& value) {
    check_surplus(array, value.start);
    link_item(array, value);
    for (std::size_t slot = 0; slot < array.item.slots.size(); ++slot) {
        array.item.keys[slot].kind = kind::none;
        value.probes.push_back({&array.item, slot, 0});
    }
}

void event_engine::check_surplus(frame& array, position const& start) {
    for (evaluation& state : array.evaluations) {
        if (state.is_active && array.is_at_surplus(*state.schema)) {
            state.extra().surplus = report_.raise(state, array, start, [&] {
                return bad_count(keyword::max_items, array.count, std::nullopt);
            });
            array.has_failed_item = true;
        }
    }
}

void event_engine::link_item(frame& array, frame& value) {
    for (evaluation& state : array.evaluations) {
        if (!state.is_active)
            continue;
        array_rules const& rules = state.schema->array;
        if (node const* const item = rules.schema_of(array.count)) {
            if (item->free_kinds != kind::any)
                value.links.push_back({item, &state});
        } else if (rules.unevaluated != nullptr) {
            link_unevaluated_item(array, state, value);
        }
        if (array.counts_matches(state))
            value.links.push_back({rules.contains, &state, link_purpose::contained});
    }
}

void event_engine::link_unevaluated_item(frame& array, evaluation& state, frame& value) {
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
    value.links.push_back(
        {state.schema->array.unevaluated, &state,
         annotators.empty() && !may_be_contained ? link_purpose::required : link_purpose::unevaluated});
}

void event_engine::check_matches(frame& array, evaluation& state, position const& start) {
    std::uint64_t const most = state.schema->array.max_contains;
    if (state.contained.passed > most && !std::exchange(state.has_too_many_matches, true)) {
        report_.raise(state, array, start,
                      [&] { return bad_count(keyword::max_contains, most, std::nullopt); });
        array.has_failed_item = true;
    }
}

void event_engine::raise_violations(frame& array, evaluation& state, occurrence const& item) {
    for (violation const& found : violations_) {
        report_.raise_on_item(state, array, item, found);
        array.has_failed_item = true;
    }
    violations_.clear();
}

void event_engine::end_item(frame& array, frame const& value, std::uint64_t end) {
    report_.faults.next_step();
    if (array.wants_digest)
        array.hash = hashes_.with_item(array.hash, array.item.keys[0].hash);
    for (evaluation& state : array.evaluations) {
        check_matches(array, state, value.start);
        if (state.tally == nullptr || !state.is_active || value.has_unread)
            continue;
        occurrence const item{array.count, value.start};
        state.tally->take(array.item.keys, item,
                          array.holds_items ? listener_.text_between(value.start.offset, end) : "",
                          violations_);
        raise_violations(array, state, item);
    }
    modes_are_stale_ = std::exchange(array.has_failed_item, false) || modes_are_stale_;
}

void event_engine::finish_tallies(frame& array) {
    for (evaluation& state : array.evaluations) {
        if (state.tally == nullptr)
            continue;
        state.tally->finish(
            [this, place = std::pair{&state, &array}](violation const& found, occurrence const& item) {
                report_.raise_on_item(*place.first, *place.second, item, found);
                report_.faults.flush();
            });
    }
}

void event_engine::check_items(frame& array, evaluation& state) {
    array_rules const& rules = state.schema->array;
    auto const raise = [&](keyword word, std::uint64_t least, std::uint64_t got) {
        report_.raise(state, array, array.start, [&] { return bad_count(word, least, got); });
    };
    array.check_length(state, [&](auto make) { report_.raise(state, array, array.start, make); });
    if (state.rare && state.rare->surplus)
        listener_.on_final_length(*state.rare->surplus, array.count);
    if (rules.contains == nullptr)
        return;
    if (state.contained.within(rules.least_contained(), unbounded) == verdict::failed)
        raise(rules.min_contains ? keyword::min_contains : keyword::contains, rules.least_contained(),
              state.contained.passed);
    else if (state.contained.within(rules.least_contained(), rules.max_contains) == verdict::unknown)
        report_.faults.mark_unknown(state, state.mode, state.pending->unknown_cause);
}

} // namespace sluice::detail
