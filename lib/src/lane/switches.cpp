// An object shape with open conditions may be a switch: the lane first finds out one thing about the object,
// and that leads to a variant with less left open. Variants are built as the data calls for them, one for
// each way in which the subschemas at the tag can judge a value:
//
//     oneOf: [{kind: "a", …}, {kind: "b", …}]     "a" → the first branch    "b" → the second
//                                                 any other string → one variant that nothing passes
//
// An `if` on a constant gets a switch too, where that pays. A chain of them takes half as long again without.

#include "lane/shape_cache.hpp"

#include "schema/analysis.hpp"

namespace sluice::detail {
namespace {

/// Independent conditions multiply the variants, so past this many tags they become residual checks.
constexpr std::size_t max_optional_tags = 3;
constexpr std::size_t max_known = 24;
constexpr std::size_t max_tested_tag_depth = 8;
constexpr std::size_t max_tested_members = 256;

/// Extends the path to a member that the test compares with constants, and that is not known yet.
bool find_tested_tag(node const& test, known_members const& known, member_path& path, std::size_t& visits) {
    if (++visits > max_tested_members)
        return false;
    for (node const* schema : reached_in_place(std::array{&test}, role::negated)) {
        if (!path.empty() && (!schema->values.sets.empty() || schema->values.regex))
            return !known.knows(path);
        for (std::size_t name = 0; name < schema->object.names.size() && path.size() < max_tested_tag_depth;
             ++name) {
            path.push_back(schema->object.names[name]);
            if (node const* const member = schema->object.properties[name];
                member != nullptr && find_tested_tag(*member, known, path, visits))
                return true;
            path.pop_back();
        }
    }
    return false;
}

/// Whether checking this `then` or `else` after the walk would read much of the object again.
bool is_costly(node const* outcome) {
    constexpr std::size_t few_names = 4;
    auto const is_nested = [](node const* member) {
        return member != nullptr && !member->rules.is_within(leaf_rules);
    };
    auto const reads_much = [&](node const* schema) {
        object_rules const& rules = schema->object;
        return rules.names.size() > few_names || !rules.patterns.empty() || rules.additional != nullptr ||
               std::ranges::any_of(rules.properties, is_nested);
    };
    return outcome != nullptr &&
           std::ranges::any_of(reached_in_place(std::array{outcome}, role::dependent), reads_much);
}

std::optional<member_path> choose_path(flat_schema const& flat, known_members const& known) {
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
        if (open.as != role::condition || !find_tested_tag(*open.tests.front(), known, path, visits))
            continue;
        bool const pays =
            ++tests_of[path] == enough_tests || is_costly(open.then) || is_costly(open.otherwise);
        if ((pays && known.members.size() < max_optional_tags) || flat.annotates(open))
            return path;
    }
    return std::nullopt;
}

} // namespace

std::unique_ptr<object_switch> shape_cache::choose_switch(object_shape const& object, flat_schema& flat) {
    if (flat.conditions.empty() || object.known.members.size() + object.known.verdicts.size() >= max_known)
        return nullptr;
    auto made = std::make_unique<object_switch>();
    if (std::optional<member_path> path = choose_path(flat, object.known)) {
        made->path = std::move(*path);
        made->judges = schemas_at(object.source->nodes, made->path, role::dependent);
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

/// A variant relies on the first member of each name on the tag's path. Its guard is a node that holds only
/// if any repeat of those names is as good as the first.
node const* shape_cache::guard_for(shape const& value, known_member const& member) {
    node* inner = &made_nodes_.emplace_back();
    inner->values.kinds = member.kinds;
    for (node const* schema : schemas_at(value.nodes, member.path, role::dependent))
        if (member.value && judge(*schema, member.value->as_scalar()) == verdict::passed)
            inner->edges.push_back({role::all, schema});
    analyse(*inner);
    for (auto name = member.path.rbegin(); name != member.path.rend(); ++name) {
        node& outer = made_nodes_.emplace_back();
        std::uint32_t const number = outer.object.mention(*name);
        outer.values.kinds = kind::object;
        outer.object.properties[number] = inner;
        if (inner->values.kinds != kind::none)
            outer.object.required.push_back(number);
        analyse(outer);
        inner = &outer;
    }
    parts_ += member.path.size() + 1;
    return inner;
}

template <class Learn>
object_shape const& shape_cache::variant_for(object_shape const& object, std::string const& outcome,
                                             Learn learn) {
    object_switch const& asked = *object.next_switch;
    auto const find_built = [&]() -> object_shape const* {
        for (auto const* one = asked.variants.load(std::memory_order_acquire); one != nullptr;
             one = one->next)
            if (one->outcome == outcome)
                return one->shape;
        return nullptr;
    };
    if (object_shape const* const found = find_built())
        return *found;
    build_lock const lock{std::scoped_lock{mutex_}};
    if (object_shape const* const found = is_full() ? &undecided_object_ : find_built())
        return *found;
    known_members known = object.known;
    learn(known);
    object_shape const* const made = build_object(*object.source, std::move(known));
    variants_.push_back({outcome, made, asked.variants.load()});
    asked.variants.store(&variants_.back(), std::memory_order_release);
    return *made;
}

object_shape const& shape_cache::variant_of(object_shape const& object, found_tag tag) {
    object_switch const& asked = *object.next_switch;
    kind_set const kinds = tag.lexeme.empty() ? kind::none : kinds_starting_with(tag.lexeme.front());
    bool const is_judged = tag.depth == asked.path.size() && (kinds & kind::container) == 0;
    std::string outcome = std::to_string(tag.depth) + ' ' + static_cast<char>(kinds);
    if (is_judged) {
        parsed_scalar const value{tag.lexeme};
        for (node const* schema : asked.judges)
            outcome += static_cast<char>(judge(*schema, value.content));
        for (discriminator_rule const* rule : asked.discriminators) {
            auto const named = rule->branches.find(value.content.text);
            outcome += named != rule->branches.end() ? std::to_string(named->second) + ' ' : " ";
        }
    }
    return variant_for(object, outcome, [&](known_members& known) {
        member_path path = asked.path;
        path.resize(tag.depth + (kinds == kind::none ? 1 : 0));
        known.members.push_back(
            {std::move(path), kinds, is_judged ? std::optional{parse_tree(tag.lexeme)} : std::nullopt});
    });
}

object_shape const& shape_cache::variant_of(object_shape const& object, verdict of_test) {
    return variant_for(object, {static_cast<char>(of_test)},
                       [&](known_members& known) { known.verdicts[object.next_switch->test] = of_test; });
}

} // namespace sluice::detail
