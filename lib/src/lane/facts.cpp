#include "lane/facts.hpp"

#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

constexpr unsigned most_predicted = 8192;

bool leads_below(member_path const& path, std::span<std::string const> at) {
    return path.size() > at.size() && std::equal(at.begin(), at.end(), path.begin());
}

bool has_only_named_rules(node const& schema) {
    object_rules const& rules = schema.object;
    return schema.values.sets.empty() && rules.patterns.empty() && rules.additional == nullptr &&
           rules.unevaluated == nullptr && rules.property_names == nullptr && rules.dependencies.empty() &&
           rules.min_members == 0 && rules.max_members == unbounded;
}

} // namespace

member_fact const* object_facts::fact_for(member_path const& path) const {
    auto const found = std::ranges::find_if(members, [&](member_fact const& fact) {
        if (fact.kinds == kind::any)
            return false;
        // A scalar that was met on the way to a deeper tag was never read, so it tells nothing of its own
        // path.
        bool const is_unread_scalar = !fact.value && without(fact.kinds, kind::container) != kind::none;
        return fact.path == path ? !is_unread_scalar
                                 : leads_below(path, fact.path) && fact.kinds != kind::object;
    });
    return found != members.end() ? &*found : nullptr;
}

verdict object_facts::has_member(std::span<std::string const> at, std::string_view name) const {
    for (member_fact const& fact : members)
        if (leads_below(fact.path, at) && fact.path[at.size()] == name)
            return verdict_of(fact.kinds != kind::none || fact.path.size() > at.size() + 1);
    return verdict::unknown;
}

std::vector<tag_reading> object_facts::readings(branch_table const& table) const {
    std::vector<tag_reading> found(table.tags().size());
    for (std::size_t number = 0; number < found.size(); ++number) {
        member_fact const* const fact = fact_for(table.tags()[number].path);
        if (fact == nullptr)
            continue;
        if (fact->kinds == kind::none)
            found[number] = {tag_reading::state::absent, fact->path.size() - 1};
        else if (fact->path != table.tags()[number].path)
            found[number] = {tag_reading::state::below_other_type};
        else
            found[number] =
                table.read(number, fact->value ? fact->value->as_scalar() : scalar{fact->kinds, {}});
    }
    return found;
}

verdict object_facts::predict(node const& schema, bool& needs_single_names) const {
    prediction state{needs_single_names};
    verdict const found = predict(schema, {}, state);
    needs_single_names =
        needs_single_names ||
        (found == verdict::passed && (schema.free_kinds & kind::object) == 0 && !verdicts.contains(&schema));
    return found;
}

verdict object_facts::predict_members(node const& schema, std::span<std::string const> at,
                                      prediction& state) const {
    object_rules const& rules = schema.object;
    verdict own = has_only_named_rules(schema) ? verdict::passed : verdict::unknown;
    for (std::uint32_t const name : rules.required)
        own = both(own, has_member(at, rules.names[name]));
    for (std::size_t name = 0; name < rules.names.size() && own == verdict::passed; ++name)
        if (rules.properties[name] != nullptr && rules.properties[name]->free_kinds != kind::any &&
            has_member(at, rules.names[name]) == verdict::unknown)
            own = verdict::unknown;
    for (member_fact const& fact : members) {
        bool const ends_here = fact.path.size() == at.size() + 1;
        if (!leads_below(fact.path, at) || (ends_here && fact.kinds == kind::none))
            continue;
        std::string const& name = fact.path[at.size()];
        verdict const covered = rules.for_each_schema(name, rules.names.find(name), [&](node const& member) {
            own = both(own, !ends_here || fact.kinds == kind::object
                                ? predict(member, std::span{fact.path}.first(at.size() + 1), state)
                            : fact.value ? judge(member, fact.value->as_scalar())
                                         : verdict_by_kind(member, fact.kinds));
        });
        own = covered == verdict::unknown ? both(own, covered) : own;
    }
    return own;
}

verdict object_facts::predict(node const& schema, std::span<std::string const> at, prediction& state) const {
    if (auto const known = verdicts.find(&schema); at.empty() && known != verdicts.end())
        return known->second;
    verdict const by_kind = verdict_by_kind(schema, kind::object);
    if (by_kind != verdict::unknown || is_empty() || !schema.is_light() || ++state.visits > most_predicted)
        return by_kind;
    verdict const own = predict_members(schema, at, state);
    if (own == verdict::failed)
        return own;
    edge_verdicts of_edges;
    for (edge const& next : schema.edges) {
        verdict found = predict(*next.target, at, state);
        if (next.as == role::dependent)
            found = std::max(found, opposite(has_member(at, schema.object.names[next.trigger])));
        else if (next.as >= role::one && next.as <= role::condition && found == verdict::passed &&
                 (next.target->free_kinds & kind::object) == 0)
            state.needs_single_names = true;
        of_edges.add(next.as, found);
    }
    return both(own, of_edges.result());
}

} // namespace sluice::detail
