#include "schema/members.hpp"

#include <unordered_set>

#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

/// Each member on a path may lead to many nodes again, so a search gives up after this many visits.
constexpr unsigned max_visits = 8192;

/// Folds what `of` says of the targets of the node's edges into `own`: by `meet` where all must hold, and by
/// `join` among branches.
template <class Result, class Of, class Meet, class Join>
Result over_edges(node const& schema, Result own, Of of, Meet meet, Join join) {
    if (schema.edges.empty() || !schema.is_light())
        return own;
    for (edge const& next : schema.edges_as(role::all))
        own = meet(own, of(*next.target));
    for (role const group : branch_roles) {
        std::optional<Result> best;
        for (edge const& branch : schema.edges_as(group))
            if ((branch.target->possible_kinds & kind::object) != 0)
                best = best ? join(*best, of(*branch.target)) : of(*branch.target);
        own = best ? meet(own, *best) : own;
    }
    return own;
}

bool lists_values(node const& schema, kind_set of) {
    return !schema.values.sets.empty() || (schema.values.regex && of == kind::string) ||
           (schema.is_light() && std::ranges::any_of(schema.edges, [&](edge const& next) {
                return next.as <= role::one && lists_values(*next.target, of);
            }));
}

tag_fit fit_of_both(tag_fit left, tag_fit right) {
    return std::min(left, right) == tag_fit::rejects ? tag_fit::rejects : std::max(left, right);
}

tag_fit fit_within(node const& schema, std::span<std::string const> path, scalar const& value,
                   unsigned& visits) {
    if ((schema.possible_kinds & (path.empty() ? value.kind : kind::object)) == 0)
        return tag_fit::rejects;
    if (++visits > max_visits || (path.empty() && (value.kind & kind::container) != 0))
        return tag_fit::tolerates;
    if (path.empty())
        return judge(schema, value) == verdict::failed ? tag_fit::rejects
               : lists_values(schema, value.kind)      ? tag_fit::lists
                                                       : tag_fit::tolerates;
    tag_fit own = tag_fit::tolerates;
    auto const add = [&](node const& member) {
        own = fit_of_both(own, fit_within(member, path.subspan(1), value, visits));
    };
    schema.object.for_each_schema(path.front(), schema.object.names.find(path.front()), add);
    return over_edges(
        schema, own, [&](node const& next) { return fit_within(next, path, value, visits); }, fit_of_both,
        [](tag_fit left, tag_fit right) { return std::max(left, right); });
}

requirement requirement_within(node const& schema, std::span<std::string const> path, unsigned& visits) {
    object_rules const& rules = schema.object;
    std::uint32_t const number = rules.names.find(path.front());
    if (++visits > max_visits)
        return {};
    requirement own;
    if (path.size() == 1 && std::ranges::find(rules.required, number) != rules.required.end())
        own = {&schema, number};
    else if (path.size() > 1 && number != name_index::absent && rules.properties[number] != nullptr)
        own = requirement_within(*rules.properties[number], path.subspan(1), visits);
    return over_edges(
        schema, own, [&](node const& next) { return requirement_within(next, path, visits); },
        [](requirement left, requirement right) { return left.source != nullptr ? left : right; },
        [](requirement left, requirement right) { return right.source != nullptr ? left : right; });
}

/// Narrows `kinds` by the node's own schemas for the member, and returns whether it may have one.
bool narrow_member_kinds(object_rules const& rules, std::optional<std::string_view> name, kind_set& kinds) {
    auto const narrow = [&](node const& member) { kinds &= member.possible_kinds; };
    if (name)
        return rules.for_each_schema(*name, rules.names.find(*name), narrow) != verdict::failed;
    if (rules.patterns.empty() && rules.additional != nullptr)
        narrow(*rules.additional);
    return !rules.patterns.empty() || rules.additional != nullptr;
}

} // namespace

std::vector<node const*> reached_in_place(std::span<node const* const> from, role last) {
    if (from.size() == 1 && from.front()->edges.empty())
        return {from.front()};
    std::vector<node const*> found;
    std::unordered_set<node const*> seen;
    std::ranges::copy_if(from, std::back_inserter(found),
                         [&](node const* one) { return seen.insert(one).second; });
    for (std::size_t done = 0; done < found.size(); ++done)
        for (edge const& next : found[done]->edges)
            if (next.as <= last && seen.insert(next.target).second)
                found.push_back(next.target);
    return found;
}

std::vector<node const*> subschemas_of(node const& schema, std::function<bool(role)> const& takes) {
    object_rules const& object = schema.object;
    std::vector<node const*> found{object.additional, object.unevaluated, object.property_names,
                                   schema.array.rest, schema.array.unevaluated};
    found.insert(found.end(), object.properties.begin(), object.properties.end());
    found.insert(found.end(), schema.array.prefix.begin(), schema.array.prefix.end());
    for (object_rules::pattern_rule const& rule : object.patterns)
        found.push_back(rule.schema);
    for (edge const& next : schema.edges)
        if (takes(next.as))
            found.push_back(next.target);
    std::erase(found, nullptr);
    return found;
}

schema_walk::prefix const& schema_walk::follow(std::string_view pointer) {
    while (prefixes_.size() > 1 && !lies_at_or_below(pointer, {pointer_.data(), prefixes_.back().size}))
        prefixes_.pop_back();
    pointer_ = pointer;
    while (prefixes_.back().size < pointer.size() && !prefixes_.back().schemas.empty()) {
        prefix const& last = prefixes_.back();
        std::size_t const size = std::min(pointer.find('/', last.size + 1), pointer.size());
        auto const [name, index] = pointer_from_user(pointer.substr(last.size, size - last.size)).tokens[0];
        std::vector<node const*> const owners = reached_in_place(last.schemas, role::one);
        prefix next{size, last.named_size, schemas_of_member(owners, name)};
        for (node const* owner : owners) {
            next.named_size = owner->object.names.find(name) != name_index::absent ? size : next.named_size;
            if (node const* const item = index ? owner->array.schema_of(*index) : nullptr)
                next.schemas.push_back(item);
        }
        prefixes_.push_back(std::move(next));
    }
    return prefixes_.back();
}

std::vector<node const*> schemas_of_member(std::span<node const* const> owners, std::string_view name) {
    std::vector<node const*> found;
    for (node const* owner : owners)
        owner->object.for_each_schema(name, owner->object.names.find(name),
                                      [&](node const& member) { found.push_back(&member); });
    std::ranges::sort(found, {}, &node::rank);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

std::vector<node const*> schemas_at(std::vector<node const*> schemas, member_path const& path, role last) {
    for (std::string const& name : path)
        schemas = schemas_of_member(reached_in_place(schemas, last), name);
    return schemas;
}

tag_fit fit_of(node const& schema, std::span<std::string const> path, scalar const& value) {
    unsigned visits = 0;
    return fit_within(schema, path, value, visits);
}

requirement requirement_of(node const& schema, std::span<std::string const> path) {
    unsigned visits = 0;
    return requirement_within(schema, path, visits);
}

kind_set member_kinds(node const& schema, std::optional<std::string_view> name) {
    kind_set own = kind::any;
    narrow_member_kinds(schema.object, name, own);
    if (schema.object.unevaluated != nullptr &&
        std::ranges::none_of(schema.annotators, [&](annotator const& other) {
            kind_set ignored = kind::any;
            return (other.source != &schema && other.source->object.unevaluated != nullptr) ||
                   narrow_member_kinds(other.source->object, name, ignored);
        }))
        own &= schema.object.unevaluated->possible_kinds;
    return over_edges(
        schema, own, [&](node const& next) { return member_kinds(next, name); }, std::bit_and<kind_set>{},
        std::bit_or<kind_set>{});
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
