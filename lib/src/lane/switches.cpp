// An object shape with open conditions may be a switch: the lane first finds out one fact about the object,
// and that leads to a variant with less left open. Variants are built as the data calls for them, one for
// each way in which the subschemas at the tag can judge a value.

#include "lane/shape_cache.hpp"

#include "schema/analysis.hpp"
#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

/// Independent conditions would multiply the variants, so past this many facts they are left to trials.
constexpr std::size_t most_optional_facts = 3;
constexpr std::size_t most_facts = 24;
constexpr std::size_t deepest_tested_tag = 8;
constexpr std::size_t most_tested_members = 256;

/// Extends the path to a member that the test compares with constants, and that is not known yet.
bool find_tested_tag(node const& test, object_facts const& facts, member_path& path, std::size_t& visits) {
    if (++visits > most_tested_members)
        return false;
    for (node const* schema : reached_in_place(std::array{&test}, role::negated)) {
        if (!path.empty() && (!schema->values.sets.empty() || schema->values.regex))
            return !facts.knows(path);
        for (std::size_t name = 0; name < schema->object.names.size() && path.size() < deepest_tested_tag;
             ++name) {
            path.push_back(schema->object.names[name]);
            if (node const* const member = schema->object.properties[name];
                member != nullptr && find_tested_tag(*member, facts, path, visits))
                return true;
            path.pop_back();
        }
    }
    return false;
}

/// Whether trying it after the walk would take much of another walk.
bool is_costly(node const* outcome) {
    constexpr std::size_t few_names = 4;
    return outcome != nullptr &&
           std::ranges::any_of(reached_in_place(std::array{outcome}, role::dependent),
                               [](node const* schema) {
                                   object_rules const& rules = schema->object;
                                   return rules.names.size() > few_names || !rules.patterns.empty() ||
                                          rules.additional != nullptr ||
                                          std::ranges::any_of(rules.properties, [](node const* member) {
                                              return member != nullptr &&
                                                     !(member->object.is_empty() &&
                                                       member->array.is_empty() && member->edges.empty());
                                          });
                               });
}

std::optional<member_path> choose_path(flat_schema const& flat, object_facts const& facts) {
    constexpr std::size_t enough_tests = 3;
    std::map<member_path, std::size_t> tests_of;
    for (open_condition const& open : flat.conditions)
        if (open.choice.awaited_tag)
            return open.table->tags()[*open.choice.awaited_tag].path;
    for (open_condition const& open : flat.conditions) {
        if (open.as == role::dependent && flat.annotates(open))
            return member_path{open.source->object.names[open.trigger]};
        member_path path;
        std::size_t visits = 0;
        if (open.as != role::condition || !find_tested_tag(*open.tests.front(), facts, path, visits))
            continue;
        bool const pays =
            ++tests_of[path] == enough_tests || is_costly(open.then) || is_costly(open.otherwise);
        if ((pays && facts.members.size() < most_optional_facts) || flat.annotates(open))
            return path;
    }
    return std::nullopt;
}

std::vector<node const*> schemas_at(std::vector<node const*> schemas, member_path const& path) {
    for (std::string const& name : path)
        schemas = schemas_of_member(reached_in_place(schemas, role::dependent), name);
    return schemas;
}

} // namespace

std::unique_ptr<object_switch> shape_cache::choose_switch(object_shape const& object, flat_schema& flat) {
    if (flat.conditions.empty() || object.facts.members.size() + object.facts.verdicts.size() >= most_facts)
        return nullptr;
    auto made = std::make_unique<object_switch>();
    if (std::optional<member_path> path = choose_path(flat, object.facts)) {
        made->path = std::move(*path);
        made->judges = schemas_at(object.source->nodes, made->path);
        for (node const* schema : reached_in_place(object.source->nodes, role::dependent))
            if (schema->discriminator && made->path == member_path{schema->discriminator->property})
                made->discriminators.push_back(&*schema->discriminator);
        return made;
    }
    // Which members are evaluated must be known before the walk.
    for (open_condition const& open : flat.conditions) {
        auto const test = std::ranges::find_if(
            open.tests, [&](node const* one) { return flat.predict(*one) == verdict::unknown; });
        if (test != open.tests.end() && flat.annotates(open)) {
            made->test = *test;
            made->test_shape = intern({*test});
            return made;
        }
    }
    return nullptr;
}

/// A node that holds only if every member on the fact's path is as good as the first.
node const* shape_cache::pin(shape const& value, member_fact const& fact) {
    node* inner = &pins_.emplace_back();
    inner->values.kinds = fact.kinds;
    for (node const* schema : schemas_at(value.nodes, fact.path))
        if (fact.value && judge(*schema, fact.value->as_scalar()) == verdict::passed)
            inner->edges.push_back({role::all, schema});
    analyse(*inner);
    for (auto name = fact.path.rbegin(); name != fact.path.rend(); ++name) {
        node& outer = pins_.emplace_back();
        std::uint32_t const number = outer.object.mention(*name);
        outer.values.kinds = kind::object;
        outer.object.properties[number] = inner;
        if (inner->values.kinds != kind::none)
            outer.object.required.push_back(number);
        analyse(outer);
        inner = &outer;
    }
    parts_ += fact.path.size() + 1;
    return inner;
}

template <class AddFact>
object_shape const& shape_cache::variant_for(object_shape const& object, std::string const& outcome,
                                             AddFact add_fact) {
    object_switch const& asked = *object.next_switch;
    auto const known = [&]() -> object_shape const* {
        for (auto const* one = asked.variants.load(std::memory_order_acquire); one != nullptr;
             one = one->next)
            if (one->outcome == outcome)
                return one->shape;
        return nullptr;
    };
    if (object_shape const* const found = known())
        return *found;
    build_lock const lock{mutex_};
    if (object_shape const* const found = is_full() ? &undecided_object_ : known())
        return *found;
    object_facts facts = object.facts;
    add_fact(facts);
    object_shape const* const made = build_object(*object.source, std::move(facts), &asked.path);
    asked.variants.store(
        &variants_.emplace_back(object_switch::variant{outcome, made, asked.variants.load()}),
        std::memory_order_release);
    return *made;
}

object_shape const& shape_cache::variant_of(object_shape const& object, found_tag tag) {
    object_switch const& asked = *object.next_switch;
    kind_set const kinds = tag.spelling.empty() ? kind::none : kinds_starting_with(tag.spelling.front());
    bool const is_judged = tag.depth == asked.path.size() && (kinds & kind::container) == 0;
    std::string outcome = std::to_string(tag.depth) + ' ' + static_cast<char>(kinds);
    if (is_judged) {
        spelled_scalar const value{tag.spelling};
        for (node const* schema : asked.judges)
            outcome += static_cast<char>(judge(*schema, value.content));
        for (discriminator_rule const* rule : asked.discriminators) {
            auto const named = rule->branches.find(value.content.text);
            outcome += named != rule->branches.end() ? std::to_string(named->second) + ' ' : " ";
        }
    }
    return variant_for(object, outcome, [&](object_facts& facts) {
        member_path path = asked.path;
        path.resize(tag.depth + (kinds == kind::none ? 1 : 0));
        facts.members.push_back(
            {std::move(path), kinds, is_judged ? std::optional{parse_tree(tag.spelling)} : std::nullopt});
    });
}

object_shape const& shape_cache::variant_of(object_shape const& object, verdict of_test) {
    return variant_for(object, {static_cast<char>(of_test)},
                       [&](object_facts& facts) { facts.verdicts[object.next_switch->test] = of_test; });
}

object_shape const& shape_cache::folded(object_shape const& object, trial const& failed,
                                        std::uint32_t outcome) {
    return *build_once((*failed.folded)[outcome], [&] {
        open_condition const& open = failed.condition;
        object_facts facts = object.facts;
        if (open.table != nullptr)
            facts.meant[open.table] = outcome;
        else if (open.as == role::dependent)
            facts.members.push_back({{open.source->object.names[open.trigger]}, kind::any});
        else
            facts.verdicts[open.tests.front()] = verdict_of(outcome != 0);
        return build_object(*object.source, std::move(facts));
    });
}

} // namespace sluice::detail
