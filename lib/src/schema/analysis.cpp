#include "schema/analysis.hpp"

#include <unordered_map>
#include <unordered_set>

#include <sluice/error.hpp>

#include "schema/branch_table.hpp"
#include "schema/queries.hpp"
#include "schema/summaries.hpp"

namespace sluice::detail {
namespace {

/// Both engines follow edges by recursion.
constexpr std::size_t max_chain_length = 512;

/// The bindings name every member, so that a new one stops the build here. It needs a `found.add` too, since
/// shortcuts skip a rule that has no kind.
rule_set rules_in(node_rules const& schema) {
    auto const& [values, object, array, edges, predicates] = schema;
    auto const& [kinds, numbers, sets, length, regex, format] = values;
    auto const& [names, properties, patterns, additional, unevaluated, property_names, required,
                 missing_messages, dependencies, member_count] = object;
    auto const& [prefix, rest, unevaluated_items, contains, contains_annotates, has_min_contains, matches,
                 item_count, unique, ordering] = array;
    rule_set found;
    found.add(rule_kind::type, kinds != kind::any);
    found.add(rule_kind::listed_values, !sets.empty());
    found.add(rule_kind::number_bounds, !numbers.empty());
    found.add(rule_kind::string_length, !length.is_open());
    found.add(rule_kind::pattern, regex != nullptr);
    found.add(rule_kind::format, format != nullptr);
    found.add(rule_kind::properties, std::ranges::count(properties, nullptr) != std::ssize(properties));
    found.add(rule_kind::pattern_properties, !patterns.empty());
    found.add(rule_kind::additional_properties, additional != nullptr);
    found.add(rule_kind::unevaluated_properties, unevaluated != nullptr);
    found.add(rule_kind::property_names, property_names != nullptr);
    found.add(rule_kind::required, !required.empty());
    found.add(rule_kind::dependent_required, !dependencies.empty());
    found.add(rule_kind::member_count, !member_count.is_open());
    found.add(rule_kind::items, !prefix.empty() || rest != nullptr);
    found.add(rule_kind::unevaluated_items, unevaluated_items != nullptr);
    found.add(rule_kind::contains, contains != nullptr);
    found.add(rule_kind::item_count, !item_count.is_open());
    found.add(rule_kind::ordering, !ordering.empty());
    found.add(rule_kind::predicate, !predicates.empty());
    for (unique_rule const& rule : unique)
        found.add(rule.key_function ? rule_kind::key_function : rule_kind::unique_keys);
    for (edge const& next : edges)
        found.add(next.as == role::all         ? rule_kind::all_of
                  : next.as <= role::one       ? rule_kind::alternatives
                  : next.as == role::negated   ? rule_kind::negation
                  : next.as == role::dependent ? rule_kind::dependent_schemas
                                               : rule_kind::condition);
    return found;
}

/// Only the members that stream past are counted, so a minimum above 1 would take repeated names for new.
kind_set plain_kinds_of(node const& schema) {
    bool const is_plain_object = schema.rules.is_within(plain_rules, kind::object) &&
                                 schema.object.size.min <= 1 && !schema.object.size.has_max();
    bool const is_plain_array = schema.rules.is_within(plain_rules, kind::array);
    return schema.values.kinds &
           ((is_plain_object ? kind::object : kind::none) | (is_plain_array ? kind::array : kind::none));
}

/// A smaller group keeps its branches, since the branch with the value's type gives a more exact error.
constexpr std::size_t min_merged_constants = 4;

/// The scalars that the branch lists, if it says nothing else.
value_set const* constants_of(node const& branch) {
    std::vector<set_rule> const& sets = branch.values.sets;
    if (sets.size() != 1 || !branch.messages.empty() || !branch.message.empty())
        return nullptr;
    kind_set const listed = sets.front().values.kinds();
    bool const says_nothing_else =
        branch.rules.is_within({rule_kind::type, rule_kind::listed_values}, listed) &&
        without(listed, branch.values.kinds) == 0;
    return (listed & kind::container) == 0 && says_nothing_else ? &sets.front().values : nullptr;
}

/// A group of constants, each with its own title, is an `enum`.
void merge_constants(node& schema, role group) {
    std::span<edge const> const branches = schema.edges_as(group);
    if (branches.size() < min_merged_constants || schema.discriminator)
        return;
    std::vector<value_set const*> parts;
    std::size_t listed = 0;
    for (edge const& branch : branches) {
        value_set const* const constants = constants_of(*branch.target);
        if (constants == nullptr)
            return;
        parts.push_back(constants);
        listed += constants->scalar_count();
    }
    value_set merged = value_set::union_of(parts);
    if (group == role::one && merged.scalar_count() != listed)
        return;
    schema.values.sets.push_back({keyword_of(group), std::move(merged)});
    std::erase_if(schema.edges, [&](edge const& branch) { return branch.as == group; });
}

/// Whether only an object that has a member can fail.
bool tests_members_only(node const& test) {
    return test.rules.is_within({rule_kind::properties, rule_kind::pattern_properties,
                                 rule_kind::additional_properties, rule_kind::property_names,
                                 rule_kind::dependent_required});
}

/// Where `else` fails whenever `if` does, the test is simply required. Its constants then serve as tags.
void require_test(node& schema) {
    node const* const test = schema.target_of(role::condition);
    node const* const otherwise = schema.target_of(role::otherwise);
    if (otherwise == nullptr || !otherwise->messages.empty() || !otherwise->message.empty() ||
        !schema.message.empty())
        return;
    node const* const names = otherwise->object.property_names;
    if (otherwise->possible_kinds != kind::none &&
        !(names != nullptr && (names->values.kinds & kind::string) == 0 && tests_members_only(*test)))
        return;
    if (schema.discriminator) // The discriminator holds indices of edges, which must not move.
        return;
    std::erase_if(schema.edges, [](edge const& next) { return next.as == role::otherwise; });
    schema.edges.insert(std::ranges::upper_bound(schema.edges, role::all, {}, &edge::as), {role::all, test});
}

/// Rewrites common idioms into rules with the same verdicts, which are quicker and give plainer errors.
/// The targets of the node's edges are analysed.
void simplify(node& schema) {
    if (!schema.has_conditions())
        return;
    for (role const group : branch_roles)
        merge_constants(schema, group);
    require_test(schema);
}

void find_annotators(node& schema) {
    std::unordered_set<node const*> seen{&schema};
    schema.annotators = {{&schema, true}};
    for (bool const is_certain : {true, false})
        for (std::size_t done = 0; done < schema.annotators.size(); ++done)
            for (edge const& next : schema.annotators[done].source->edges)
                if ((is_certain ? next.as == role::all : next.as != role::negated) &&
                    seen.insert(next.target).second)
                    schema.annotators.push_back({next.target, is_certain});
}

class chain_analyser {
public:
    explicit chain_analyser(program& compiled) : nodes_{compiled.nodes} {
        for (std::size_t index = 0; index < nodes_.size(); ++index)
            states_[&nodes_[index]].index = index;
    }

    /// Returns the length of the longest chain of edges from the node.
    std::size_t visit(node const& schema, std::size_t depth) {
        auto const found = states_.find(&schema);
        if (found == states_.end()) // The node belongs to another program, which is analysed already.
            return 0;
        state& progress = found->second;
        if (progress.is_open)
            throw reference_chain_error{schema, progress.index,
                                        "its references come back to it without consuming any input"};
        if (schema.weight == 0 && depth <= max_chain_length) {
            progress.is_open = true;
            node& writable = nodes_[progress.index];
            std::ranges::stable_sort(writable.edges, {}, &edge::as);
            for (edge const& next : schema.edges)
                progress.height = std::max(progress.height, 1 + visit(*next.target, depth + 1));
            simplify(writable);
            analyse(writable);
            progress.is_open = false;
        }
        if (depth + progress.height > max_chain_length)
            throw reference_chain_error{schema, progress.index,
                                        "over " + std::to_string(max_chain_length) +
                                            " subschemas apply one inside another"};
        return progress.height;
    }

private:
    struct state {
        std::size_t index = 0;
        bool is_open = false;
        std::size_t height = 0;
    };

    std::deque<node>& nodes_;
    std::unordered_map<node const*, state> states_;
};

} // namespace

reference_chain_error::reference_chain_error(node const& at, std::size_t index, std::string why)
    : schema_error{printable(at.location + ": " + why)}, node_index{index}, cause{std::move(why)} {}

node const& anything() {
    static node const analysed = [] {
        node schema;
        analyse(schema);
        return schema;
    }();
    return analysed;
}

void analyse(node& schema) {
    schema.rules = rules_in(schema);
    bool const has_only_leaf_rules = schema.rules.is_within(leaf_rules | applicators, kind::scalar);
    schema.own_safe =
        has_only_leaf_rules ? schema.values.safe() : safe_numbers{safe_range::none(), safe_range::none()};
    schema.needed_bytes = has_only_leaf_rules ? schema.values.needed_bytes() : unbounded;
    schema.plain_kinds = plain_kinds_of(schema);
    schema.is_plain_set =
        schema.rules.is_within(plain_rules | rule_set{rule_kind::unique_keys}, kind::array) &&
        schema.array.has_only_unique_items();
    schema.possible_kinds = schema.values.possible_kinds();
    schema.free_kinds = schema.values.kinds;
    schema.weight = 1;
    for (edge const& next : schema.edges) {
        schema.needed_bytes = std::max(schema.needed_bytes, next.target->needed_bytes);
        schema.weight = std::min<std::uint64_t>(schema.weight + next.target->weight, UINT32_MAX);
    }
    for (kind_set one = 1; one != 0; one = static_cast<kind_set>(one << 1U)) {
        edge_verdicts verdicts;
        for (edge const& next : schema.edges)
            if (next.as != role::dependent) // A dependent schema keeps objects out of `free_kinds` anyway.
                verdicts.add(next.as, verdict_by_kind(*next.target, one));
        if (verdicts.result() == verdict::failed)
            schema.possible_kinds = without(schema.possible_kinds, one);
        if (verdicts.result() != verdict::passed ||
            !schema.rules.is_within(applicators | rule_set{rule_kind::type}, one))
            schema.free_kinds = without(schema.free_kinds, one);
    }
}

void analyse(program& compiled) {
    chain_analyser chains{compiled};
    for (node const& schema : compiled.nodes)
        chains.visit(schema, 0);
    add_summaries(compiled);
    std::uint64_t rank = 1; // Rank 0 is for the options' rules and the lane's guards, which no schema has.
    for (node& schema : compiled.nodes) {
        if (schema.object.unevaluated != nullptr || schema.array.unevaluated != nullptr)
            find_annotators(schema);
        if (schema.target_of(role::any) != nullptr || schema.target_of(role::one) != nullptr)
            schema.tables = std::make_shared<lazy_branch_tables>();
        schema.rank = rank++;
    }
}

} // namespace sluice::detail
