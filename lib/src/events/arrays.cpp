// The array state machine: each item is checked on arrival, and only tallies outlive it.

#include "events/engine.hpp"
#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

/// Whether another match of `contains` could change anything.
bool counts_matches(frame const& array, evaluation const& state) {
    array_rules const& rules = state.schema->array;
    return rules.contains != nullptr &&
           (array.tracks_contains || state.contained.passed < rules.least_contained() ||
            (rules.max_contains != unbounded && state.contained.passed <= rules.max_contains));
}

/// Whether an error about an item that has ended may still come.
bool has_pending_faults(frame const& array) {
    return std::ranges::any_of(array.evaluations, [](evaluation const& state) {
        return state.noted || (state.rare && !state.rare->excusable.empty()) ||
               (state.tally != nullptr && state.tally->has_spilled());
    });
}

bool is_past_tuples(frame const& array) {
    return std::ranges::all_of(array.evaluations, [&](evaluation const& state) {
        return !state.is_active || array.count >= state.schema->array.prefix.size();
    });
}

bool has_room_for(frame const& array, std::uint64_t count) {
    return !array.wants_digest && std::ranges::all_of(array.evaluations, [&](evaluation const& state) {
        std::uint64_t const most = state.schema->array.max_items;
        return array.count > most || array.count + count <= most;
    });
}

void prefetch_tallies(frame const& array, std::span<item_key const> keys) {
    for (evaluation const& state : array.evaluations)
        if (state.tally != nullptr)
            state.tally->prefetch(keys);
}

} // namespace

void event_engine::begin_array(frame& array) {
    array.is_refused =
        (array.level == 0 || array.holds_records) && std::ranges::any_of(array.links, [](link const& from) {
            return from.speaking() == voice::live && (from.schema->possible_kinds & kind::array) == 0;
        });
    array.slots.clear();
    array.holds_items = array.tracks_contains = array.has_failed_item = false;
    if (array.wants_digest) // Its own digest is made from slot 0.
        add_slot(array.slots, {.pointer = &whole_item, .wants_digest = true});
    std::size_t used = 0;
    for (evaluation& state : array.evaluations) {
        array_rules const& rules = state.schema->array;
        array.tracks_contains = array.tracks_contains || rules.unevaluated != nullptr;
        if (!rules.has_keys())
            continue;
        if (used == array.tallies.size())
            array.tallies.push_back(std::make_unique<array_tally>(setup_.room));
        state.tally = array.tallies[used++].get();
        state.tally->begin(rules, array.slots);
        array.holds_items = array.holds_items || state.tally->needs_text();
    }
    array.has_tallies = used != 0;
    array.keys.resize(array.slots.size());
    if (array.key_texts.size() < array.slots.size())
        array.key_texts.resize(array.slots.size());
}

bool event_engine::takes_into_set(scalar const& item) {
    evaluation const& state = top_->evaluations.front();
    node const* const wanted = state.schema->array.schema_of(top_->count);
    if (top_->count == state.schema->array.max_items ||
        (wanted != nullptr && judge(*wanted, item) != verdict::passed))
        return false;
    item_key const key{item.kind, hashes_.of(item), item.text};
    std::size_t const taken = state.tally->take_sound({&key, 1, 1}, 0, top_->count);
    top_->count += taken;
    return taken != 0;
}

void event_engine::begin_item(frame& array, frame& value) {
    check_surplus(array, value.start);
    link_item(array, value);
    for (std::size_t slot = 0; slot < array.slots.size(); ++slot) {
        array.keys[slot].kind = kind::none;
        value.probes.push_back({&array, slot, 0});
    }
}

void event_engine::check_surplus(frame& array, position const& start) {
    for (evaluation& state : array.evaluations) {
        if (state.is_active && array.count == state.schema->array.max_items) {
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
        if (counts_matches(array, state))
            value.links.push_back({rules.contains, &state, link::purpose::contained});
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
         annotators.empty() && !may_be_contained ? link::purpose::required : link::purpose::unevaluated});
}

void event_engine::end_item(frame& array, std::span<item_key const> keys, position const& start,
                            std::uint64_t end) {
    if (array.wants_digest)
        array.hash = hashes_.with_item(array.hash, keys[0].hash);
    for (evaluation& state : array.evaluations) {
        array_rules const& rules = state.schema->array;
        if (state.contained.passed > rules.max_contains && !std::exchange(state.has_too_many_matches, true)) {
            report_.raise(state, array, start,
                          [&] { return bad_count(keyword::max_contains, rules.max_contains, std::nullopt); });
            array.has_failed_item = true;
        }
        if (state.tally == nullptr || !state.is_active)
            continue;
        sighting const item{array.count, start};
        state.tally->take(keys, item, array.holds_items ? listener_.text_between(start.offset, end) : "",
                          complaints_);
        for (complaint& found : complaints_) {
            report_.raise_on_item(state, array, item, std::move(found));
            array.has_failed_item = true;
        }
        complaints_.clear();
    }
    if (array.level == 0)
        note_matched_keys(keys);
    voices_are_stale_ = std::exchange(array.has_failed_item, false) || voices_are_stale_;
}

void event_engine::note_matched_keys(std::span<item_key const> keys) {
    std::erase_if(unmatched_slots_, [&](std::size_t slot) { return keys[slot].kind != kind::none; });
}

bool event_engine::refuses_records() const {
    return stack_[0]->is_refused || (depth_ != 0 && top_->is_refused);
}

void event_engine::end_record(position const& start, std::uint64_t end) {
    report_.faults.flush();
    if (refuses_records())
        listener_.on_invalid(stack_[0]->count, stack_[0]->count);
    listener_.on_record(start, end,
                        has_pending_faults(*stack_[0]) || (depth_ != 0 && has_pending_faults(*top_)));
    report_.record_level = 0;
    ++stack_[0]->count;
}

void event_engine::finish_tallies(frame& array) {
    for (evaluation& state : array.evaluations) {
        if (state.tally == nullptr)
            continue;
        state.tally->finish([this, place = std::pair{&state, &array}](complaint found, sighting const& item) {
            report_.raise_on_item(*place.first, *place.second, item, std::move(found));
            report_.faults.flush();
        });
    }
}

void event_engine::check_items(frame& array, evaluation& state) {
    array_rules const& rules = state.schema->array;
    auto const raise = [&](keyword word, std::uint64_t least, std::uint64_t got) {
        report_.raise(state, array, array.start, [&] { return bad_count(word, least, got); });
    };
    if (array.count < rules.min_items)
        raise(keyword::min_items, rules.min_items, array.count);
    if (state.rare && state.rare->surplus)
        listener_.on_final_length(state.rare->surplus->data, array.count);
    if (rules.contains == nullptr)
        return;
    if (state.contained.within(rules.least_contained(), unbounded) == verdict::failed)
        raise(rules.min_contains ? keyword::min_contains : keyword::contains, rules.least_contained(),
              state.contained.passed);
    else if (state.contained.within(rules.least_contained(), rules.max_contains) == verdict::unknown)
        report_.faults.doubt(state, state.speaking, state.noted->doubt);
}

std::vector<std::string> event_engine::unmatched_keys() const {
    std::vector<std::string> pointers;
    frame const& records = *stack_[0];
    if (setup_.record_rules == nullptr || records.count == 0)
        return pointers;
    for (unique_rule const& rule : setup_.record_rules->array.unique)
        for (std::size_t const slot : unmatched_slots_)
            if (rule.word == keyword::unique_by &&
                std::ranges::find(rule.key, *records.slots[slot].pointer) != rule.key.end())
                pointers.push_back(records.slots[slot].pointer->text);
    return pointers;
}

bool event_engine::find_demands(item_demands& out) {
    frame& value = next_frame();
    value.links.clear();
    out.slots.clear();
    if (depth_ != 0) {
        if (!top_->probes.empty() || (top_->leads_to_records && !top_->holds_records) ||
            !is_past_tuples(*top_))
            return false;
        link_item(*top_, value);
        out.slots = top_->slots;
    }
    if (frame& records = *stack_[0]; depth_ == 0 || top_->holds_records) {
        if (!is_past_tuples(records))
            return false;
        if (setup_.scope == schema_scope::each || (depth_ == 0 && setup_.scope == schema_scope::top_level))
            value.links.push_back({setup_.schema, &user_});
        link_item(records, value);
        out.slots.insert(out.slots.end(), records.slots.begin(), records.slots.end());
    }
    out.must_pass.clear();
    out.must_fail.clear();
    for (link const& from : value.links)
        (from.why == link::purpose::contained ? out.must_fail : out.must_pass).push_back(from.schema);
    return true;
}

std::size_t event_engine::take_plain_items(key_rows items) {
    frame* const array = depth_ != 0 ? top_ : nullptr;
    frame* const records = depth_ == 0 || top_->holds_records ? stack_[0] : nullptr;
    if (records != nullptr && (setup_.holds_records || refuses_records()))
        return 0;
    array_tally* tally = nullptr;
    frame const* tallied = nullptr;
    for (frame const* holder : {array, records}) {
        if (holder == nullptr)
            continue;
        if (!has_room_for(*holder, items.count))
            return 0;
        for (evaluation const& state : holder->evaluations) {
            if (state.tally == nullptr || !state.is_active)
                continue;
            if (std::exchange(tally, state.tally) != nullptr)
                return 0;
            tallied = holder;
        }
    }
    std::size_t const record_slots = array != nullptr ? array->slots.size() : 0;
    std::size_t const count =
        tally != nullptr ? tally->take_sound(items, tallied == array ? 0 : record_slots, tallied->count)
                         : items.count;
    if (array != nullptr)
        array->count += count;
    if (records != nullptr) {
        records->count += count;
        listener_.on_plain_records(count);
        for (std::size_t row = 0; row < count && !unmatched_slots_.empty(); ++row)
            note_matched_keys(items[row].subspan(record_slots));
    }
    return count;
}

void event_engine::prefetch(std::span<item_key const> keys) const {
    if (depth_ != 0)
        prefetch_tallies(*top_, keys);
    if (depth_ == 0 || top_->holds_records)
        prefetch_tallies(*stack_[0], keys.subspan(depth_ == 0 ? 0 : top_->slots.size()));
}

void event_engine::take_item(std::span<item_key const> keys, position const& start, std::uint64_t end) {
    bool const is_record = depth_ == 0 || top_->holds_records;
    if (is_record) {
        report_.record_level = depth_ + 1;
        check_surplus(*stack_[0], start);
    }
    if (depth_ != 0) {
        check_surplus(*top_, start);
        end_item(*top_, keys, start, end);
    }
    if (is_record) {
        end_item(*stack_[0], keys.subspan(depth_ == 0 ? 0 : top_->slots.size()), start, end);
        end_record(start, end);
    }
    top_->count += depth_ != 0 ? 1 : 0;
    if (voices_are_stale_ || report_.faults.has_news())
        end_step();
}

} // namespace sluice::detail
