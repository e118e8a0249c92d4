#include "lane/shape_cache.hpp"

namespace sluice::detail {
namespace {

/// A service's clients may ask for any keys, so the probes that get a number are bounded.
constexpr std::size_t max_probes = 4096;

std::vector<node const*> item_nodes(flat_schema const& flat, std::uint64_t index) {
    std::vector<node const*> found;
    for (node const* schema : flat.nodes) {
        if (node const* const item = schema->array.schema_of(index))
            found.push_back(item);
        else if (schema->array.unevaluated != nullptr &&
                 std::ranges::none_of(flat.sure_annotators(*schema), [&](node const* source) {
                     return evaluates_item(*source, *schema, index);
                 }))
            found.push_back(schema->array.unevaluated);
    }
    return found;
}

void add_keyed_rules(array_shape& array, array_rules const& rules, std::vector<key_slot>& slots) {
    add_slots(slots, rules);
    for (unique_rule const& rule : rules.unique)
        array.unique_keys.emplace_back().bind(rule, slots);
    if (!rules.ordering.empty())
        bind_ordering(array.orderings.emplace_back(bound_ordering{rules.ordering, {}}).slots, rules, slots);
}

} // namespace

void shape_cache::number_probes(key_probe& probe) {
    std::vector<std::string> names;
    for (key_probe& child : probe.children) {
        names.push_back(child.token.name);
        number_probes(child);
    }
    probe.is_one_key = probe.slots.size() == 1 && probe.children.empty();
    if (auto const known = probe_numbers_.find(names); known != probe_numbers_.end())
        probe.number = known->second;
    else if (probe_numbers_.size() < max_probes && names.size() <= max_probes)
        probe.number = probe_numbers_.try_emplace(std::move(names), probe_numbers_.size() + 1).first->second;
}

key_probe shape_cache::probe_of(std::span<key_slot const> slots) {
    if (slots.empty())
        return {};
    key_probe root;
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
        key_probe* at = &root;
        for (pointer_token const& token : slots[slot].pointer->tokens) {
            at->slots_below.push_back(slot);
            auto const child = std::ranges::find(at->children, token, &key_probe::token);
            at = child != at->children.end() ? &*child : &at->children.emplace_back();
            at->token = token;
        }
        at->slots.push_back(slot);
        at->wants_digest = at->wants_digest || slots[slot].wants_digest;
    }
    std::scoped_lock const lock{probe_mutex_};
    number_probes(root);
    return root;
}

shape_cache::shape_cache(hasher const& of_schema) : hashes{of_schema}, anything_{intern({})} {
    undecided_object_.is_impossible = undecided_object_.may_reject_valid = true;
    undecided_object_.has_rare_rules = true;
    undecided_array_.is_impossible = undecided_array_.may_reject_valid = true;
    undecided_.object = &undecided_object_;
    undecided_.array = &undecided_array_;
    undecided_.literals.fill(verdict::unknown);
    undecided_.is_undecided = true;
}

shape const* shape_cache::intern(std::vector<node const*> nodes) {
    std::erase_if(nodes, [](node const* schema) { return schema->free_kinds == kind::any; });
    std::ranges::sort(nodes);
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    if (is_full() && !shapes_.contains(nodes))
        return &undecided_;
    auto const [found, is_new] = shapes_.try_emplace(std::move(nodes));
    shape& made = found->second;
    if (is_new) {
        ++parts_;
        made.nodes = found->first;
        made.strings = string_shape{made.nodes};
        made.numbers = number_shape{made.nodes};
        for (scalar const literal :
             {scalar{kind::boolean, "false"}, {kind::null, "null"}, {kind::boolean, "true"}})
            made.literals[literal_number(literal.text.front())] = judge_all(made, literal);
    }
    return &made;
}

residual_check shape_cache::make_check(open_condition const& open,
                                       std::function<subschema_test(node const&)> const& make_test) {
    residual_check made;
    for (node const* test : open.tests)
        made.tests.push_back(make_test(*test));
    if (open.as == role::negated || open.has_other_branches_only)
        made.passing.max = 0;
    else if (open.as != role::dependent)
        made.passing = {1, max_passing(open.as)};
    if (open.as == role::condition || open.as == role::dependent)
        for (node const* outcome : {open.otherwise, open.then})
            made.outcomes.push_back(outcome != nullptr ? make_test(*outcome) : subschema_test{});
    made.other_branches_of = open.has_other_branches_only ? std::optional{open.as} : std::nullopt;
    return made;
}

void shape_cache::fill_container(container_shape& container, flat_schema const& flat) {
    // Members that only an open condition may evaluate are walked as if none did.
    bool const awaits_annotations = std::ranges::any_of(
        flat.conditions, [&](open_condition const& open) { return flat.annotates(open); });
    container.is_impossible = flat.is_impossible || !flat.is_supported;
    container.has_certain_nodes = flat.has_certain_nodes && !awaits_annotations;
    container.has_conditions = std::ranges::any_of(flat.nodes, &node::has_conditions);
    container.may_reject_valid =
        awaits_annotations || !flat.is_supported ||
        std::ranges::any_of(flat.conditions, &open_condition::has_other_branches_only);
    for (node const* schema : flat.nodes)
        for (set_rule const& rule : schema->values.sets)
            container.sets.push_back(&rule.values);
    parts_ += 1 + flat.nodes.size();
}

array_shape const* shape_cache::build_array(shape const& value) {
    if (is_full())
        return &undecided_array_;
    array_shape& array = arrays_.emplace_back();
    flat_schema const flat{value.nodes, kind::array};
    fill_container(array, flat);
    for (open_condition const& open : flat.conditions)
        array.checks.push_back(make_check(
            open, [&](node const& test) { return subschema_test{.whole = intern({&test}), .checks = {}}; }));
    std::size_t tuple_size = 0;
    std::vector<key_slot> slots;
    for (node const* schema : flat.nodes) {
        array_rules const& rules = schema->array;
        tuple_size = std::max(tuple_size, rules.prefix.size());
        array.size.narrow(rules.size);
        if (rules.contains != nullptr)
            array.contains.push_back({intern({rules.contains}), rules.matches});
        if (rules.has_only_unique_items())
            array.has_unique_items = true;
        else if (rules.has_keys())
            add_keyed_rules(array, rules, slots);
        // Items that only match a `contains` are walked as if they were unevaluated.
        if (std::ranges::any_of(schema->annotators, [](annotator const& other) {
                return other.source->array.contains_annotates;
            })) {
            array.may_reject_valid = true;
            array.has_certain_nodes = false;
        }
    }
    for (std::size_t index = 0; index < tuple_size; ++index)
        array.prefix.push_back(intern(item_nodes(flat, index)));
    array.rest = intern(item_nodes(flat, tuple_size));
    array.keys = probe_of(slots);
    array.has_rare_rules =
        !array.sets.empty() || !array.checks.empty() || !array.contains.empty() || array.has_keyed_rules();
    if (!array.has_rare_rules && !array.is_impossible && !array.may_reject_valid && array.prefix.empty() &&
        !array.has_unique_items)
        value.plain_array.store(&array, std::memory_order_release);
    return &array;
}

} // namespace sluice::detail
