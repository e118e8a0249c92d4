#include "events/objects.hpp"

#include "events/resolution.hpp"
#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

void link_unevaluated_member(frame const& object, evaluation& state, frame& value) {
    std::vector<node const*>& annotators = state.extra().annotators;
    annotators.clear();
    for (annotator const& other : state.schema->annotators) {
        if (evaluates_member(*other.source, *state.schema, object.members.name) == verdict::failed)
            continue;
        if (other.is_certain)
            return;
        annotators.push_back(other.source);
    }
    value.add_link({state.schema->object.unevaluated, &state,
                    annotators.empty() ? link_purpose::required : link_purpose::unevaluated});
}

} // namespace

void object_checker::begin(frame& object) const {
    for (evaluation const& state : object.evaluations)
        object.distinct_names_needed = std::max(object.distinct_names_needed, state.schema->object.size.min);
    if (!object.members.distinct_names.empty())
        object.members.distinct_names.clear();
    if (unique_names_ && !object.members.all_names)
        object.members.all_names = std::make_unique<unique_checker>(resources_);
    if (!object.edges.empty())
        begin_choosers(object);
}

void object_checker::begin_member(frame& object, std::string_view name, position const& start, frame& value) {
    object.members.name = object.members.own_name.assign(name);
    object.members.name_start = start;
    object.members.has_unlisted_name = true;
    value.prepare();
    value.wants_digest = object.wants_digest;
    if (object.unread_name == object.count)
        return;
    if (object.wants_digest || object.distinct_names_needed > 1 || unique_names_)
        track_name(object, value);
    for (evaluation& state : object.evaluations)
        if (state.is_active)
            link_member(object, state, value);
}

void object_checker::track_name(frame& object, frame const& value) const {
    object_state& members = object.members;
    members.name_hash = hashes_.of_name(members.name);
    if (members.distinct_names.size() < object.distinct_names_needed)
        members.distinct_names.insert(members.name_hash);
    if (unique_names_ && members.all_names->add(members.name_hash, {object.count, members.name_start}))
        report_.raise_plain(value, members.name_start, "unique_names",
                            "the member name " + in_quotes(members.name) + " is repeated");
}

void object_checker::link_member(frame& object, evaluation& state, frame& value) {
    object_state& members = object.members;
    object_rules const& rules = state.schema->object;
    std::uint32_t const number = rules.names.find(members.name);
    if (number != name_index::absent) {
        members.seen[state.first_seen + number] = seen_bit::yes;
        members.has_unlisted_name = false;
        object.are_modes_stale |= state.schema->rules.has(rule_kind::dependent_schemas);
    }
    if (rules.size.is_surplus(object.count)) {
        report_.raise(state, object, members.name_start, [&] {
            return report_.errors.bad_count(*state.schema, keyword::max_properties, rules.size.max);
        });
        object.are_modes_stale = true;
    }
    if (rules.property_names != nullptr)
        check_name(object, state, value);
    verdict const covered = rules.for_each_schema(members.name, number, [&](node const& member) {
        if (member.free_kinds != kind::any)
            value.add_link({&member, &state});
    });
    if (covered == verdict::unknown)
        report_.raise_unknown(state, keyword::pattern_properties, value, members.name_start, members.name);
    else if (covered == verdict::failed && rules.unevaluated != nullptr)
        link_unevaluated_member(object, state, value);
}

void object_checker::check_name(frame& object, evaluation& state, frame const& value) {
    node const& wanted = *state.schema->object.property_names;
    scalar const name = scalar::of_string(object.members.name);
    if (judge(wanted, name) == verdict::passed)
        return;
    evaluation asker;
    asker.mode = report_mode::deferred;
    name_frame_.level = value.level;
    name_frame_.links = {{&wanted, &asker}};
    name_frame_.begin(object.members.name_start, kind::string, object);
    evaluate_scalar(name_frame_, name, report_);
    evaluation const& found = name_frame_.evaluations[name_frame_.links.front().target];
    if (found.result == verdict::unknown)
        report_.queue.mark_unknown(state, state.mode, found.pending->unknown_cause);
    if (found.result != verdict::failed)
        return;
    report_.raise(state, value, name_frame_.start, [&] {
        return report_.errors.bad_member_name(*state.schema, name.text, *found.pending->held.front());
    });
    object.are_modes_stale = true;
}

} // namespace sluice::detail
