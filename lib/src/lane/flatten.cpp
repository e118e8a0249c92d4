#include "lane/flatten.hpp"

namespace sluice::detail {

namespace {

/// The rules that shapes are built from.
constexpr rule_set lane_rules =
    leaf_rules | applicators |
    rule_set{rule_kind::properties,     rule_kind::pattern_properties, rule_kind::additional_properties,
             rule_kind::property_names, rule_kind::required,           rule_kind::unevaluated_properties,
             rule_kind::member_count,   rule_kind::dependent_required, rule_kind::dependent_schemas,
             rule_kind::items,          rule_kind::unevaluated_items,  rule_kind::contains,
             rule_kind::item_count,     rule_kind::unique_keys,        rule_kind::ordering};

} // namespace

flat_schema::flat_schema(std::span<node const* const> all, kind_set kinds, known_members known)
    : kinds_{kinds}, known_{std::move(known)} {
    tracks_annotations_ = (kinds & kind::container) != 0 &&
                          std::ranges::any_of(reached_in_place(all, role::dependent),
                                              [](node const* schema) { return !schema->annotators.empty(); });
    for (node const* schema : all)
        add(*schema);
}

void flat_schema::add(node const& schema) {
    if (!followed_.try_emplace(&schema).second)
        return;
    nodes.push_back(&schema);
    is_impossible = is_impossible || (schema.possible_kinds & kinds_) == 0;
    is_supported = is_supported && schema.rules.is_within(lane_rules, kinds_);
    for (edge const& next : schema.edges) {
        if (next.as == role::all)
            follow(schema, next.target);
        else if (next.as == role::condition)
            add_conditional(schema, *next.target);
        else if (next.as == role::negated && predict(*next.target) != verdict::failed)
            conditions.push_back({&schema, next.as, {next.target}});
        else if (next.as == role::dependent && kinds_ == kind::object)
            add_dependent(schema, next);
    }
    for (role const group : branch_roles)
        if (schema.target_of(group) != nullptr)
            add_group(schema, group);
}

bool flat_schema::follow_tags(open_condition& open) {
    open.choice = open.table->choose_by_tags(known_.readings(*open.table));
    if (open.choice.awaited_tag) {
        conditions.push_back(std::move(open));
        return true;
    }
    if (open.choice.meant.empty() && open.tests.empty()) {
        is_impossible = true;
        failed_by_tag = tracks_annotations_ ? nullptr : open.table;
        return true;
    }
    if (!open.choice.has_one_branch())
        return false;
    node const* const meant = open.table->branches()[open.choice.meant.front()];
    auto const place = std::ranges::find(open.tests, meant);
    if (place == open.tests.end() && !open.tests.empty())
        return false;
    if (open.tests.size() > 1) {
        if (open.as == role::any && tracks_annotations_)
            return false;
        open.tests.erase(place);
        open.has_other_branches_only = true;
        conditions.push_back(open);
    }
    follow(*open.source, meant);
    return true;
}

void flat_schema::add_group(node const& schema, role group) {
    open_condition open{&schema, group};
    std::vector<node const*> of_kind;
    std::vector<node const*> passing;
    for (edge const& branch : schema.edges_as(group)) {
        verdict const predicted = predict(*branch.target);
        if ((branch.target->possible_kinds & kinds_) != 0)
            of_kind.push_back(branch.target);
        if (predicted != verdict::failed)
            open.tests.push_back(branch.target);
        if (predicted == verdict::passed)
            passing.push_back(branch.target);
    }
    if (of_kind.size() == 1)
        return follow(schema, of_kind.front());
    bool const is_settled =
        passing.size() == open.tests.size() || (group == role::any && !tracks_annotations_);
    if (!passing.empty() && passing.size() <= max_passing(group) && is_settled) {
        for (std::size_t i = 0; i < passing.size() && tracks_annotations_; ++i)
            follow(schema, passing[i]);
        return;
    }
    open.table = kinds_ == kind::object ? branch_table::of(schema, group) : nullptr;
    if (open.table != nullptr && follow_tags(open))
        return;
    if (open.tests.size() == 1) { // Known members rule out the rest, but the engine may blame another.
        has_certain_nodes = false;
        return follow(schema, open.tests.front());
    }
    conditions.push_back(std::move(open));
}

void flat_schema::add_conditional(node const& schema, node const& test) {
    node const* const then = schema.target_of(role::then);
    node const* const otherwise = schema.target_of(role::otherwise);
    verdict const predicted = predict(test);
    if (predicted == verdict::failed) {
        follow(schema, otherwise);
    } else if (predicted == verdict::passed) {
        follow(schema, tracks_annotations_ ? &test : nullptr);
        follow(schema, then);
    } else if (then != nullptr || otherwise != nullptr || tracks_annotations_) {
        conditions.push_back({&schema, role::condition, {&test}, then, otherwise});
    }
}

void flat_schema::add_dependent(node const& schema, edge const& dependent) {
    verdict const applies = known_.has_member({}, schema.object.names[dependent.trigger]);
    if (applies == verdict::passed)
        follow(schema, dependent.target);
    else if (applies == verdict::unknown)
        conditions.push_back({&schema, role::dependent, {}, dependent.target, nullptr, dependent.trigger});
}

std::vector<node const*> flat_schema::sure_annotators(node const& owner) const {
    std::vector<node const*> found{&owner};
    for (std::size_t done = 0; done < found.size() && !owner.annotators.empty(); ++done)
        for (node const* next : followed_.at(found[done]))
            if (std::ranges::find(found, next) == found.end())
                found.push_back(next);
    return found;
}

bool flat_schema::annotates(open_condition const& open) const {
    if (!tracks_annotations_ || open.as == role::negated || open.has_other_branches_only)
        return false;
    std::vector<node const*> targets = open.tests;
    for (node const* outcome : {open.then, open.otherwise})
        if (outcome != nullptr)
            targets.push_back(outcome);
    targets = reached_in_place(targets, role::dependent);
    return std::ranges::any_of(nodes, [&](node const* owner) {
        std::vector<node const*> const sure = sure_annotators(*owner);
        if ((kinds_ == kind::object ? owner->object.unevaluated : owner->array.unevaluated) == nullptr ||
            std::ranges::find(sure, open.source) == sure.end())
            return false;
        auto const is_sure = [&](std::string const& name) {
            return std::ranges::any_of(sure, [&](node const* source) {
                return evaluates_member(*source, *owner, name) == verdict::passed;
            });
        };
        return kinds_ != kind::object || std::ranges::any_of(targets, [&](node const* target) {
                   object_rules const& rules = target->object;
                   for (std::size_t name = 0; name < rules.names.size(); ++name)
                       if (rules.properties[name] != nullptr && !is_sure(rules.names[name]))
                           return true;
                   return !rules.patterns.empty() || rules.additional != nullptr ||
                          rules.unevaluated != nullptr;
               });
    });
}

} // namespace sluice::detail
