#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

bool is_positive(role as) {
    return as == role::all || as == role::any || as == role::one;
}

void collect_values(node const& schema, std::vector<value_set const*>& found) {
    for (set_rule const& rule : schema.values.sets)
        found.push_back(&rule.values);
    for (edge const& next : schema.edges)
        if (is_positive(next.as) && schema.is_light())
            collect_values(*next.target, found);
}

} // namespace

verdict judge_edges(node const& schema, scalar const& value) {
    if (!schema.is_light())
        return verdict::unknown;
    edge_verdicts verdicts;
    for (edge const& next : schema.edges)
        if (next.as != role::dependent)
            verdicts.add(next.as, judge(*next.target, value));
    return verdicts.result();
}

bool may_have_member(node const& schema, std::string_view name, scalar const& value) {
    bool may = (schema.possible_kinds & kind::object) != 0;
    schema.object.for_each_schema(name, schema.object.names.find(name), [&](node const& member) {
        may = may && judge(member, value) != verdict::failed;
    });
    if (!may || !schema.is_light())
        return may;
    edge_verdicts verdicts;
    for (edge const& next : schema.edges)
        if (is_positive(next.as))
            verdicts.add(next.as,
                         may_have_member(*next.target, name, value) ? verdict::unknown : verdict::failed);
    return verdicts.result() != verdict::failed;
}

void collect_tag_values(node const& schema, std::string_view name, std::vector<value_set const*>& found) {
    std::uint32_t const number = schema.object.names.find(name);
    if (number != name_index::absent && schema.object.properties[number] != nullptr)
        collect_values(*schema.object.properties[number], found);
    for (edge const& next : schema.edges)
        if (is_positive(next.as) && schema.is_light())
            collect_tag_values(*next.target, name, found);
}

bool collect_needed_names(node const& schema, std::vector<std::string_view>& found) {
    if ((schema.possible_kinds & kind::object) == 0)
        return true;
    if (!schema.object.required.empty()) {
        found.emplace_back(schema.object.names[schema.object.required.front()]);
        return true;
    }
    if (!schema.is_light())
        return false;
    auto const tells = [&](edge const& next) { return collect_needed_names(*next.target, found); };
    for (role const group : {role::all, role::any, role::one}) {
        auto const first = std::ranges::lower_bound(schema.edges, group, {}, &edge::as);
        auto const last = std::ranges::upper_bound(schema.edges, group, {}, &edge::as);
        if (first != last &&
            (group == role::all ? std::any_of(first, last, tells) : std::all_of(first, last, tells)))
            return true;
    }
    return false;
}

verdict evaluates_member(node const& source, node const& owner, std::string_view name) {
    if (&source != &owner && source.object.unevaluated != nullptr)
        return verdict::passed;
    return source.object.for_each_schema(name, source.object.names.find(name), [](node const&) {});
}

bool evaluates_item(node const& source, node const& owner, std::uint64_t index) {
    return source.array.schema_of(index) != nullptr ||
           (&source != &owner && source.array.unevaluated != nullptr);
}

} // namespace sluice::detail
