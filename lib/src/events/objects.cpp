// The event engine's rules for objects.

#include "events/engine.hpp"
#include "schema/queries.hpp"
#include "syntax/cursor.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {

void event_engine::begin_object(frame& object) {
    object.distinct_names_needed = 0;
    for (evaluation const& state : object.evaluations)
        object.distinct_names_needed =
            std::max(object.distinct_names_needed, state.schema->object.min_members);
    if (!object.distinct_names.empty())
        object.distinct_names.clear();
    if (unique_names_ && !object.all_names)
        object.all_names = std::make_unique<unique_tally>(resources_);
    if (!object.edges.empty())
        begin_choosers(object);
}

void event_engine::link_name(std::string_view text, position const& start) {
    frame& object = *top_;
    frame& value = next_frame();
    begin_step(start.offset, error_queue::phase::name_or_value);
    object.name = object.own_name.assign(text);
    object.name_start = start;
    object.has_unlisted_name = true;
    prepare(value, object);
    if (object.wants_digest || object.distinct_names_needed > 1 || unique_names_)
        track_name(object, value);
    for (evaluation& state : object.evaluations)
        if (state.is_active)
            link_member(object, state, value);
    if (modes_are_stale_ || report_.faults.has_ready())
        end_step();
}

/// Frames keep their memory for the next value. Those that no longer need it for a long name give it back
/// here.
std::uint64_t event_engine::admit_long_name() {
    auto const is_in_use = [&](frame const& holder) {
        return holder.level < depth_ && holder.kind == kind::object && holder.name.size() >= long_name_size;
    };
    for (; !long_name_holders_.empty() && !is_in_use(*long_name_holders_.back());
         long_name_holders_.pop_back()) {
        frame& holder = *long_name_holders_.back();
        holder.own_name =
            holder.level < depth_ && holder.kind == kind::object ? holder.name : std::string_view{};
        holder.own_name.shrink_to_fit();
        holder.name = holder.own_name;
    }
    long_name_holders_.push_back(top_);
    return names_size();
}

void event_engine::track_name(frame& object, frame& value) {
    object.name_hash = hashes_.of_name(object.name);
    if (object.distinct_names.size() < object.distinct_names_needed)
        object.distinct_names.insert(object.name_hash);
    if (unique_names_ && object.all_names->add(object.name_hash, {object.count, object.name_start}))
        report_.raise_plain(value, object.name_start, "unique_names",
                            "the member name " + in_quotes(object.name) + " is repeated");
}

void event_engine::finish_names(frame& object) {
    object.all_names->finish([&](std::uint64_t /*first*/, occurrence const& repeat) {
        report_.raise_plain(object, repeat.where, "unique_names", "a member name is repeated");
        report_.faults.flush();
    });
}

void event_engine::link_member(frame& object, evaluation& state, frame& value) {
    object_rules const& rules = state.schema->object;
    std::uint32_t const number = rules.names.find(object.name);
    if (number != name_index::absent) {
        object.seen[state.first_seen + number] = seen_mark::yes;
        object.has_unlisted_name = false;
        if (!state.schema->edges.empty() && state.schema->edges.back().as == role::dependent)
            modes_are_stale_ = true;
    }
    if (object.count == rules.max_members) {
        report_.raise(state, object, object.name_start,
                      [&] { return bad_count(keyword::max_properties, rules.max_members, std::nullopt); });
        modes_are_stale_ = true;
    }
    if (rules.property_names != nullptr)
        check_name(object, state, value);
    verdict const covered = rules.for_each_schema(object.name, number, [&](node const& member) {
        if (member.free_kinds != kind::any)
            value.links.push_back({&member, &state});
    });
    if (covered == verdict::unknown)
        report_.raise_unknown(state, keyword::pattern_properties, value, object.name_start, object.name);
    else if (covered == verdict::failed && rules.unevaluated != nullptr)
        link_unevaluated_member(object, state, value);
}

void event_engine::link_unevaluated_member(frame& object, evaluation& state, frame& value) {
    std::vector<node const*>& annotators = state.extra().annotators;
    annotators.clear();
    for (annotator const& other : state.schema->annotators) {
        if (evaluates_member(*other.source, *state.schema, object.name) == verdict::failed)
            continue;
        if (other.is_certain)
            return;
        annotators.push_back(other.source);
    }
    value.links.push_back({state.schema->object.unevaluated, &state,
                           annotators.empty() ? link_purpose::required : link_purpose::unevaluated});
}

void event_engine::check_name(frame& object, evaluation& state, frame& value) {
    node const& wanted = *state.schema->object.property_names;
    scalar const content = scalar::of_string(object.name);
    if (judge(wanted, content) == verdict::passed)
        return;
    evaluation asker;
    asker.mode = report_mode::deferred;
    name_frame_.level = value.level;
    name_frame_.start = object.name_start;
    name_frame_.links = {{&wanted, &asker}};
    evaluate_scalar(name_frame_, content);
    evaluation const& found = name_frame_.evaluations[name_frame_.links.front().target];
    if (found.result == verdict::unknown)
        report_.faults.mark_unknown(state, state.mode, found.pending->unknown_cause);
    if (found.result != verdict::failed)
        return;
    report_.raise(state, value, object.name_start,
                  [&] { return bad_member_name(object.name, found.pending->held.front()->data.message); });
    modes_are_stale_ = true;
}

} // namespace sluice::detail
