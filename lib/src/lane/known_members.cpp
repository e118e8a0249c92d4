#include "lane/known_members.hpp"

#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

constexpr unsigned max_predicted = 8192;

bool leads_below(member_path const& path, std::span<std::string const> at) {
    return path.size() > at.size() && std::equal(at.begin(), at.end(), path.begin());
}

/// The rules whose verdict `predict` can work out. Any other can only be seen to fail.
constexpr rule_set predicted_rules =
    applicators |
    rule_set{rule_kind::type, rule_kind::properties, rule_kind::required, rule_kind::dependent_schemas};

} // namespace

known_member const* known_members::find(member_path const& path) const {
    auto const found = std::ranges::find_if(members, [&](known_member const& member) {
        // A scalar on the way to a deeper tag was never read, so its value is not known.
        bool const is_unread_scalar = !member.value && without(member.kinds, kind::container) != kind::none;
        return member.path == path ? !is_unread_scalar
                                   : leads_below(path, member.path) && member.kinds != kind::object;
    });
    return found != members.end() ? &*found : nullptr;
}

verdict known_members::has_member(std::span<std::string const> at, std::string_view name) const {
    for (known_member const& member : members)
        if (leads_below(member.path, at) && member.path[at.size()] == name)
            return verdict_of(member.kinds != kind::none || member.path.size() > at.size() + 1);
    return verdict::unknown;
}

std::vector<tag_reading> known_members::readings(branch_table const& table) const {
    std::vector<tag_reading> found(table.tags().size());
    for (std::size_t number = 0; number < found.size(); ++number) {
        known_member const* const member = find(table.tags()[number].path);
        if (member == nullptr)
            continue;
        if (member->kinds == kind::none)
            found[number] = {tag_reading::state::absent, member->path.size() - 1};
        else if (member->path != table.tags()[number].path)
            found[number] = {tag_reading::state::below_other_type};
        else
            found[number] =
                table.read(number, member->value ? member->value->as_scalar() : scalar{member->kinds, {}});
    }
    return found;
}

verdict known_members::predict(node const& schema, bool& needs_single_names) const {
    prediction state{needs_single_names};
    verdict const found = predict(schema, {}, state);
    if (found == verdict::passed && (schema.free_kinds & kind::object) == 0 && !verdicts.contains(&schema))
        needs_single_names = true;
    return found;
}

verdict known_members::predict_members(node const& schema, std::span<std::string const> at,
                                       prediction& state) const {
    object_rules const& rules = schema.object;
    verdict own = schema.rules.is_within(predicted_rules, kind::object) ? verdict::passed : verdict::unknown;
    for (std::uint32_t const name : rules.required)
        own = both(own, has_member(at, rules.names[name]));
    for (std::size_t name = 0; name < rules.names.size() && own == verdict::passed; ++name)
        if (rules.properties[name] != nullptr && rules.properties[name]->free_kinds != kind::any &&
            has_member(at, rules.names[name]) == verdict::unknown)
            own = verdict::unknown;
    for (known_member const& member : members) {
        bool const ends_here = member.path.size() == at.size() + 1;
        if (!leads_below(member.path, at) || (ends_here && member.kinds == kind::none))
            continue;
        std::string const& name = member.path[at.size()];
        verdict const covered = rules.for_each_schema(name, rules.names.find(name), [&](node const& value) {
            if (!ends_here || member.kinds == kind::object)
                own = both(own, predict(value, std::span{member.path}.first(at.size() + 1), state));
            else
                own = both(own, member.value ? judge(value, member.value->as_scalar())
                                             : verdict_by_kind(value, member.kinds));
        });
        own = covered == verdict::unknown ? both(own, covered) : own;
    }
    return own;
}

verdict known_members::predict(node const& schema, std::span<std::string const> at, prediction& state) const {
    if (auto const given = verdicts.find(&schema); at.empty() && given != verdicts.end())
        return given->second;
    verdict const by_kind = verdict_by_kind(schema, kind::object);
    if (by_kind != verdict::unknown || is_empty() || !schema.is_light() || ++state.visits > max_predicted)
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
