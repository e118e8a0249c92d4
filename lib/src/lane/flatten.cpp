#include "lane/flatten.hpp"

#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

node const* target_of(node const& schema, role as) {
    auto const found = std::ranges::find(schema.edges, as, &edge::as);
    return found == schema.edges.end() ? nullptr : found->target;
}

} // namespace

flat_schema::flat_schema(std::span<node const* const> all, kind_set kinds, std::span<tree const> members)
    : kinds_{kinds}, members_{members} {
    for (node const* schema : all)
        add(*schema);
    for (node const* owner : nodes)
        is_stricter = is_stricter || sure_annotators(*owner).size() < owner->annotators.size();
}

verdict flat_schema::predict(node const& schema) const {
    if ((schema.possible_kinds & kinds_) == 0 || std::ranges::any_of(members_, [&](tree const& member) {
            return !may_have_member(schema, member.name, member.as_scalar());
        }))
        return verdict::failed;
    return without(kinds_, schema.free_kinds) == 0 ? verdict::passed : verdict::unknown;
}

void flat_schema::follow(node const& from, node const* to) {
    if (to == nullptr)
        return;
    followed_[&from].push_back(to);
    add(*to);
}

void flat_schema::add(node const& schema) {
    if (!followed_.try_emplace(&schema).second)
        return;
    nodes.push_back(&schema);
    is_impossible = is_impossible || predict(schema) == verdict::failed;
    for (edge const& next : schema.edges) {
        if (next.as == role::all)
            follow(schema, next.target);
        else if (next.as == role::condition)
            add_conditional(schema, *next.target);
        else if (next.as == role::negated && predict(*next.target) != verdict::failed)
            conditions.push_back({&schema, next.as, {next.target}});
        else if (next.as == role::dependent && kinds_ == kind::object)
            conditions.push_back(
                {.source = &schema, .as = next.as, .then = next.target, .trigger = next.trigger});
    }
    add_group(schema, role::any);
    add_group(schema, role::one);
}

void flat_schema::add_group(node const& schema, role group) {
    if (target_of(schema, group) == nullptr)
        return;
    open_condition open{&schema, group};
    for (edge const& branch : schema.edges) {
        verdict const predicted = branch.as == group ? predict(*branch.target) : verdict::failed;
        if (predicted == verdict::passed && group == role::any)
            return follow(schema, branch.target);
        if (predicted != verdict::failed)
            open.tests.push_back(branch.target);
    }
    if (open.tests.size() == 1)
        follow(schema, open.tests.front());
    else
        conditions.push_back(std::move(open));
}

bool flat_schema::tests_known_members_only(node const& test) const {
    return test.edges.empty() && test.object.names.size() != 0 &&
           std::ranges::all_of(test.object.names.names(), [&](std::string const& name) {
               return std::ranges::find(members_, name, &tree::name) != members_.end();
           });
}

void flat_schema::add_conditional(node const& schema, node const& test) {
    node const* const then = target_of(schema, role::then);
    node const* const otherwise = target_of(schema, role::otherwise);
    verdict const predicted = predict(test);
    if (predicted == verdict::failed) {
        follow(schema, otherwise);
    } else if (predicted == verdict::passed || tests_known_members_only(test)) {
        // Such a test all but surely passes, so it is required along with `then`.
        is_stricter = is_stricter || predicted != verdict::passed;
        follow(schema, &test);
        follow(schema, then);
    } else if (then != nullptr || otherwise != nullptr) {
        conditions.push_back({&schema, role::condition, {&test}, then, otherwise});
    }
}

std::vector<node const*> flat_schema::sure_annotators(node const& owner) const {
    std::vector<node const*> found{&owner};
    for (std::size_t done = 0; done < found.size() && !owner.annotators.empty(); ++done)
        for (node const* next : followed_.at(found[done]))
            if (std::ranges::find(found, next) == found.end())
                found.push_back(next);
    return found;
}

} // namespace sluice::detail
