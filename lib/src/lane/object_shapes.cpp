#include "lane/shape_cache.hpp"

#include "schema/analysis.hpp"

namespace sluice::detail {

/// Fills in an object shape that has no switch.
class object_builder {
public:
    object_builder(shape_cache& cache, object_shape& object, flat_schema const& flat)
        : cache_{cache}, object_{object}, flat_{flat} {}

    void build() {
        cache_.fill_container(object_, flat_);
        for (open_condition const& open : flat_.conditions)
            object_.checks.push_back(make_check(open, 0));
        object_.failed_by_tag = flat_.failed_by_tag;
        add_requirements();
        add_members();
        object_.required |= object_.size.min != 0 ? seen_bits::any_member : 0;
        object_.has_rare_rules = object_.is_impossible || !object_.sets.empty() || !object_.checks.empty() ||
                                 object_.size.min > 1 || object_.size.has_max() ||
                                 !object_.other_required.empty() || object_.may_reject_valid;
    }

private:
    /// Splitting a test into inner checks saves a quarter on a grammar of nested `oneOf`. Past these bounds,
    /// walking it whole is quicker.
    static constexpr unsigned max_test_depth = 3;
    static constexpr std::size_t max_inner_tests = 8;

    std::uint32_t number_of(std::string_view name) {
        std::uint32_t const number = object_.names.add(name);
        object_.seen_numbers.resize(object_.names.size());
        return number;
    }

    std::uint32_t seen_number_of(std::string_view name) {
        std::uint32_t const number = number_of(name);
        std::uint32_t& given = object_.seen_numbers[number];
        if (given == 0) {
            given = object_.seen_count++;
            object_.seen_names.push_back(number);
        }
        return given;
    }

    /// The member's seen bit, or 0 if there is none left.
    std::uint64_t bit_for(std::string_view name) {
        if (std::uint32_t const number = number_of(name);
            object_.seen_numbers[number] == 0 && object_.seen_count > seen_bits::last_number)
            return 0;
        return seen_bits::bit_of(seen_number_of(name)) & ~seen_bits::other_member;
    }

    residual_check make_check(open_condition const& open, unsigned depth) {
        residual_check made =
            shape_cache::make_check(open, [&](node const& test) { return make_test(test, depth); });
        if (open.as == role::dependent)
            made.trigger = seen_number_of(open.source->object.names[open.trigger]);
        return made;
    }

    /// Whether the seen bits and the values of the members that the node names tell its verdict.
    static bool has_only_named_members(node const* schema) {
        constexpr rule_set supported =
            applicators |
            rule_set{rule_kind::type,     rule_kind::properties,   rule_kind::additional_properties,
                     rule_kind::required, rule_kind::member_count, rule_kind::dependent_schemas};
        node const* const additional = schema->object.additional;
        return schema->rules.is_within(supported, kind::object) &&
               (additional == nullptr || additional->possible_kinds == kind::none ||
                additional->free_kinds == kind::any);
    }

    /// Returns whether each of the test's names has a bit.
    bool add_member_tests(subschema_test& made, flat_schema const& flat) {
        name_index names;
        bool is_closed = false;
        for (node const* schema : flat.nodes) {
            for (std::string const& name : schema->object.names.names())
                names.add(name);
            is_closed = is_closed || (schema->object.additional != nullptr &&
                                      schema->object.additional->possible_kinds == kind::none);
        }
        if (std::ranges::any_of(names.names(), [&](std::string const& name) { return bit_for(name) == 0; }))
            return false;
        made.forbidden = is_closed ? ~(seen_bits::any_member | seen_bits::has_failures) : 0;
        for (std::string const& name : names.names()) {
            shape const* const value = cache_.intern(schemas_of_member(flat.nodes, name));
            made.forbidden &= ~bit_for(name);
            if (std::ranges::any_of(value->nodes,
                                    [](node const* schema) { return schema->possible_kinds == kind::none; }))
                made.forbidden |= bit_for(name);
            else if (value != &cache_.anything())
                made.members.emplace_back(seen_number_of(name), value);
        }
        // Members with only leaf rules fail soonest. Putting them first halves an untagged `oneOf`'s time.
        std::stable_partition(made.members.begin(), made.members.end(), [](auto const& member) {
            return std::ranges::all_of(
                member.second->nodes, [](node const* schema) { return schema->rules.is_within(leaf_rules); });
        });
        return true;
    }

    subschema_test make_test(node const& test, unsigned depth) {
        flat_schema const flat{std::array{&test}, kind::object};
        subschema_test made{.whole = cache_.intern({&test}), .checks = {}};
        std::size_t inner_tests = 0;
        for (open_condition const& open : flat.conditions)
            inner_tests += open.tests.size() + 1;
        bool has_bits = true;
        for (node const* schema : flat.nodes) {
            made.size.narrow(schema->object.size);
            for (std::uint32_t const name : schema->object.required) {
                std::uint64_t const bit = bit_for(schema->object.names[name]);
                has_bits = has_bits && bit != 0;
                made.required |= bit;
            }
        }
        made.is_by_members = has_bits && !flat.is_impossible && made.size.min <= 1 &&
                             inner_tests <= (depth < max_test_depth ? max_inner_tests : 0) &&
                             std::ranges::all_of(flat.nodes, has_only_named_members) &&
                             add_member_tests(made, flat);
        for (std::size_t i = 0; made.is_by_members && i < flat.conditions.size(); ++i)
            made.checks.push_back(make_check(flat.conditions[i], depth + 1));
        cache_.parts_ += 1 + made.members.size();
        return made;
    }

    void add_requirements() {
        for (node const* schema : flat_.nodes) {
            object_rules const& rules = schema->object;
            for (std::uint32_t const name : rules.required) {
                if (std::uint32_t const needed = seen_number_of(rules.names[name]);
                    needed <= seen_bits::last_number)
                    object_.required |= seen_bits::bit_of(needed);
                else
                    object_.other_required.push_back({0, needed});
            }
            for (object_rules::dependency const& rule : rules.dependencies)
                object_.other_required.push_back(
                    {seen_number_of(rules.names[rule.trigger]), seen_number_of(rules.names[rule.needed])});
        }
    }

    void add_members() {
        std::vector<node const*> name_rules;
        for (node const* schema : flat_.nodes) {
            object_rules const& rules = schema->object;
            if (!schema->rules.has_any(rules_for_objects))
                continue;
            object_.rules.emplace_back(schema, flat_.sure_annotators(*schema));
            object_.size.narrow(rules.size);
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

object_shape const* shape_cache::build_object(shape const& value, known_members known) {
    if (is_full())
        return &undecided_object_;
    object_shape& object = objects_.emplace_back();
    object.id = objects_.size();
    object.source = &value;
    object.known = std::move(known);
    flat_schema flat{value.nodes, kind::object, object.known};
    object.next_switch = flat.is_impossible ? nullptr : choose_switch(object, flat);
    if (object.next_switch) {
        object.has_rare_rules = true;
        parts_ += 1 + object.next_switch->judges.size() / 16;
        return &object;
    }
    object.has_guards = flat.needs_single_names && !object.known.members.empty();
    if (object.has_guards) {
        std::vector<node const*> guarded = value.nodes;
        for (known_member const& member : object.known.members)
            guarded.push_back(guard_for(value, member));
        flat = {guarded, kind::object, object.known};
    }
    object_builder{*this, object, flat}.build();
    if (object.known.is_empty() && !object.has_rare_rules)
        value.plain_object.store(&object, std::memory_order_release);
    return &object;
}

std::span<node const* const> shape_cache::presence_rules_of(object_shape const& object) {
    auto const build = [&] {
        std::vector<node const*>& made = presence_rules_.emplace_back();
        for (auto const& [schema, annotators] : object.rules) {
            if (!schema->rules.has_any({rule_kind::required, rule_kind::dependent_required}))
                continue;
            node& copy = made_nodes_.emplace_back();
            std::tie(copy.location, copy.rank, copy.message, copy.messages) =
                std::tie(schema->location, schema->rank, schema->message, schema->messages);
            object_rules const& rules = schema->object;
            auto const mention = [&](std::uint32_t name) { return copy.object.mention(rules.names[name]); };
            std::ranges::transform(rules.required, std::back_inserter(copy.object.required), mention);
            for (auto const& [name, message] : rules.missing_messages)
                copy.object.missing_messages[mention(name)] = message;
            for (auto const& [word, trigger, needed] : rules.dependencies)
                copy.object.dependencies.push_back({word, mention(trigger), mention(needed)});
            analyse(copy);
            made.push_back(&copy);
            parts_ += 1 + copy.object.names.size();
        }
        return &made;
    };
    return *build_once(object.presence_rules, build);
}

shape const* shape_cache::match_member(object_shape const& object, std::string_view name) {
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
