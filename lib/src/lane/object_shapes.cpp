#include "lane/shape_cache.hpp"

#include "schema/queries.hpp"

namespace sluice::detail {

/// Fills in an object shape that has no switch.
class object_builder {
public:
    object_builder(shape_cache& cache, object_shape& object, flat_schema const& flat)
        : cache_{cache}, object_{object}, flat_{flat} {}

    void build() {
        cache_.fill_container(object_, flat_);
        for (open_condition const& open : flat_.conditions) {
            trial& made = object_.trials.emplace_back(make_trial(open, 0));
            std::size_t const outcomes =
                open.table != nullptr ? open.table->branches().size() : made.outcomes.size();
            made.folded = std::make_unique<std::deque<lazy<object_shape>>>(outcomes);
        }
        add_faults();
        add_members();
        object_.required |= object_.least != 0 ? mark::any_member : 0;
        object_.has_rare_rules = object_.is_impossible || !object_.sets.empty() || !object_.trials.empty() ||
                                 object_.least > 1 || object_.most != unbounded ||
                                 object_.has_conditional_faults || object_.is_stricter;
    }

private:
    /// Past these, a test is better tried whole, with switches of its own.
    static constexpr unsigned deepest_test = 3;
    static constexpr std::size_t most_inner_tests = 8;

    std::uint32_t number_of(std::string_view name) {
        std::uint32_t const number = object_.names.add(name);
        object_.marks.resize(object_.names.size());
        return number;
    }

    std::uint32_t mark_of(std::string_view name) {
        std::uint32_t const number = number_of(name);
        std::uint32_t& given = object_.marks[number];
        return given != 0 ? given : given = object_.mark_count++;
    }

    /// 0 if there is none left.
    std::uint64_t bit_for(std::string_view name) {
        if (std::uint32_t const number = number_of(name);
            object_.marks[number] == 0 && object_.mark_count > mark::last_with_bit)
            return 0;
        return mark::bit_of(mark_of(name)) & ~mark::other_member;
    }

    trial make_trial(open_condition const& open, unsigned depth) {
        trial made = shape_cache::make_trial(open, [&](node const& test) { return make_test(test, depth); });
        if (open.as == role::dependent)
            made.trigger = mark_of(open.source->object.names[open.trigger]);
        return made;
    }

    static bool has_only_named_members(node const* schema) {
        object_rules const& rules = schema->object;
        return schema->values.sets.empty() && rules.patterns.empty() && rules.unevaluated == nullptr &&
               rules.property_names == nullptr && rules.dependencies.empty() &&
               (rules.additional == nullptr || rules.additional->possible_kinds == kind::none ||
                rules.additional->free_kinds == kind::any);
    }

    /// Returns whether each of the test's names has a bit.
    bool add_member_tests(subschema_test& made, flat_schema const& flat) {
        name_index names;
        bool is_closed = false;
        for (node const* schema : flat.nodes) {
            std::ranges::for_each(schema->object.names.names(),
                                  [&](std::string const& name) { names.add(name); });
            is_closed = is_closed || (schema->object.additional != nullptr &&
                                      schema->object.additional->possible_kinds == kind::none);
        }
        if (std::ranges::any_of(names.names(), [&](std::string const& name) { return bit_for(name) == 0; }))
            return false;
        made.forbidden = is_closed ? ~(mark::any_member | mark::has_suspects) : 0;
        for (std::string const& name : names.names()) {
            shape const* const value = cache_.intern(schemas_of_member(flat.nodes, name));
            made.forbidden &= ~bit_for(name);
            if (std::ranges::any_of(value->nodes,
                                    [](node const* schema) { return schema->possible_kinds == kind::none; }))
                made.forbidden |= bit_for(name);
            else if (value != &cache_.anything())
                made.members.emplace_back(mark_of(name), value);
        }
        // Scalars are quick to refuse.
        std::stable_partition(made.members.begin(), made.members.end(), [](auto const& member) {
            return std::ranges::all_of(member.second->nodes, [](node const* schema) {
                return schema->object.is_empty() && schema->array.is_empty() && schema->edges.empty();
            });
        });
        return true;
    }

    subschema_test make_test(node const& test, unsigned depth) {
        flat_schema const flat{std::array{&test}, kind::object};
        subschema_test made{.whole = cache_.intern({&test}), .trials = {}};
        std::size_t inner_tests = 0;
        for (open_condition const& open : flat.conditions)
            inner_tests += open.tests.size() + 1;
        bool has_bits = true;
        for (node const* schema : flat.nodes) {
            made.least = std::max(made.least, schema->object.min_members);
            made.most = std::min(made.most, schema->object.max_members);
            for (std::uint32_t const name : schema->object.required) {
                std::uint64_t const bit = bit_for(schema->object.names[name]);
                has_bits = has_bits && bit != 0;
                made.required |= bit;
            }
        }
        made.is_by_members = has_bits && !flat.is_impossible && made.least <= 1 &&
                             inner_tests <= (depth < deepest_test ? most_inner_tests : 0) &&
                             std::ranges::all_of(flat.nodes, has_only_named_members) &&
                             add_member_tests(made, flat);
        for (std::size_t i = 0; made.is_by_members && i < flat.conditions.size(); ++i)
            made.trials.push_back(make_trial(flat.conditions[i], depth + 1));
        cache_.parts_ += 1 + made.members.size();
        return made;
    }

    void add_faults() {
        std::vector<object_fault> all;
        for (node const* schema : flat_.nodes) {
            object_rules const& rules = schema->object;
            for (std::uint32_t const name : rules.required)
                all.push_back(
                    {schema, schema->rank, missing_member(rules, name), 0, mark_of(rules.names[name])});
            for (object_rules::dependency const& rule : rules.dependencies)
                all.push_back(
                    {schema, schema->rank,
                     missing_dependency(rule.word, rules.names[rule.trigger], rules.names[rule.needed]),
                     mark_of(rules.names[rule.trigger]), mark_of(rules.names[rule.needed])});
        }
        for (open_condition const& refused : flat_.refused_groups) {
            std::size_t const number =
                refused.choice.missing_tag ? *refused.choice.missing_tag : *refused.choice.refused_tag;
            tag_complaint complaint{*refused.table, refused.choice,
                                    object_.facts.readings(*refused.table)[number]};
            node const* const source = complaint.source;
            all.push_back({.source = source,
                           .rank = refused.source->rank,
                           .words = {},
                           .complaint = std::move(complaint)});
        }
        std::ranges::stable_sort(all, {}, &object_fault::rank);
        for (object_fault const& fault : all) {
            if (fault.trigger == 0 && mark::bit_of(fault.needed) != mark::other_member)
                object_.required |= mark::bit_of(fault.needed);
            else
                object_.has_conditional_faults = true;
        }
        object_.faults = std::move(all);
    }

    void add_members() {
        std::vector<node const*> name_rules;
        for (node const* schema : flat_.nodes) {
            object_rules const& rules = schema->object;
            if (rules.is_empty())
                continue;
            object_.rules.emplace_back(schema, flat_.sure_annotators(*schema));
            object_.least = std::max(object_.least, rules.min_members);
            object_.most = std::min(object_.most, rules.max_members);
            for (std::string const& name : rules.names.names())
                number_of(name);
            for (object_rules::pattern_rule const& rule : rules.patterns)
                if (std::ranges::find(object_.patterns, rule.regex.get()) == object_.patterns.end())
                    object_.patterns.push_back(rule.regex.get());
            if (rules.property_names != nullptr)
                name_rules.push_back(rules.property_names);
        }
        object_.member_names = name_rules.empty() ? nullptr : cache_.intern(std::move(name_rules));
        object_.by_pattern = std::deque<lazy<shape>>(object_.patterns.size() + 1);
        object_.member_values = std::deque<lazy<shape>>(object_.names.size());
        cache_.parts_ += object_.names.size();
    }

    shape_cache& cache_;
    object_shape& object_;
    flat_schema const& flat_;
};

shape const* shape_cache::member_value(object_shape const& object, std::string_view name) {
    std::vector<node const*> found;
    for (auto const& [schema, annotators] : object.rules) {
        object_rules const& rules = schema->object;
        if (rules.for_each_schema(name, rules.names.find(name),
                                  [&](node const& next) { found.push_back(&next); }) == verdict::unknown)
            return &undecided_;
        node const& owner = *schema;
        if (rules.unevaluated != nullptr && std::ranges::none_of(annotators, [&](node const* source) {
                return evaluates_member(*source, owner, name) == verdict::passed;
            }))
            found.push_back(rules.unevaluated);
    }
    return intern(std::move(found));
}

object_shape const* shape_cache::build_object(shape const& value, object_facts facts,
                                              member_path const* last_path) {
    static std::atomic<std::uint64_t> next_id{1};
    if (is_full())
        return &undecided_object_;
    object_shape& object = objects_.emplace_back();
    object.source = &value;
    object.facts = std::move(facts);
    flat_schema flat{value.nodes, kind::object, object.facts};
    object.next_switch = flat.is_impossible ? nullptr : choose_switch(object, flat);
    if (object_switch* const next = object.next_switch.get()) {
        object.has_rare_rules = true;
        next->has_same_parent =
            last_path != nullptr && !next->path.empty() && !last_path->empty() &&
            std::equal(last_path->begin(), last_path->end() - 1, next->path.begin(), next->path.end() - 1);
        parts_ += 1 + next->judges.size() / 16;
    } else {
        object.is_unexplained =
            flat.is_unexplained || std::ranges::any_of(flat.conditions, [&](open_condition const& open) {
                return flat.annotates(open);
            });
        object.needs_single_names = flat.needs_single_names && !object.facts.members.empty();
        if (object.needs_single_names) {
            std::vector<node const*> pinned = value.nodes;
            for (member_fact const& fact : object.facts.members)
                pinned.push_back(pin(value, fact));
            flat = {pinned, kind::object, object.facts};
        }
        object_builder{*this, object, flat}.build();
    }
    object.id = next_id.fetch_add(object.names.size() + 1);
    return &object;
}

shape const* shape_cache::listed_member(object_shape const& object, std::uint32_t number) {
    return build_once(object.member_values[number],
                      [&] { return member_value(object, object.names[number]); });
}

shape const* shape_cache::other_member(object_shape const& object, std::string_view name) {
    std::size_t matches = 0;
    std::size_t last_match = 0;
    for (std::size_t i = 0; i < object.patterns.size(); ++i) {
        verdict const found = object.patterns[i]->finds(name);
        if (found == verdict::unknown)
            return &undecided_;
        matches += found == verdict::passed ? 1 : 0;
        last_match = found == verdict::passed ? i + 1 : last_match;
    }
    lazy<shape> once{nullptr};
    return build_once(matches <= 1 ? object.by_pattern[last_match] : once,
                      [&] { return member_value(object, name); });
}

} // namespace sluice::detail
