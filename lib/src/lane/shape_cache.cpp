#include "lane/shape_cache.hpp"

#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

/// Conjunctions can multiply. This many shapes and members keep the shape cache to a few tens of megabytes.
constexpr std::size_t most_parts = 100'000;
/// A service's clients may ask for any keys.
constexpr std::size_t most_probes = 4096;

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

subschema_test array_test(node const& test, shape const* whole) {
    flat_schema const flat{std::array{&test}, kind::array};
    subschema_test made{
        .whole = whole, .is_by_members = !flat.is_impossible && flat.conditions.empty(), .trials = {}};
    for (node const* schema : flat.nodes) {
        array_rules const& rules = schema->array;
        made.least = std::max(made.least, rules.min_items);
        made.most = std::min(made.most, rules.max_items);
        made.is_by_members = made.is_by_members && schema->values.sets.empty() && rules.prefix.empty() &&
                             rules.rest == nullptr && rules.unevaluated == nullptr &&
                             rules.contains == nullptr && !rules.has_keys();
    }
    return made;
}

void add_keyed_rules(array_shape& array, array_rules const& rules, std::vector<key_slot>& slots) {
    if (rules.has_only_unique_items()) {
        array.has_unique_items = true;
        return;
    }
    if (has_key_function(rules)) // Users' code runs only on their own thread.
        array.is_impossible = array.is_stricter = true;
    add_slots(slots, rules);
    for (unique_rule const& rule : rules.unique)
        array.unique_keys.emplace_back().bind(rule, slots);
    if (!rules.ordering.empty())
        array.orderings.push_back({rules.ordering, {}});
    for (order_specifier const& specifier : rules.ordering)
        array.orderings.back().slots.push_back(slot_of(slots, specifier.by));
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
    else if (probe_numbers_.size() < most_probes && names.size() <= most_probes)
        probe.number = probe_numbers_.try_emplace(std::move(names), probe_numbers_.size() + 1).first->second;
}

key_probe shape_cache::probe_of(std::span<key_slot const> slots) {
    if (slots.empty())
        return {};
    build_lock const lock{mutex_};
    return build_probe(slots);
}

key_probe shape_cache::build_probe(std::span<key_slot const> slots) {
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
    number_probes(root);
    return root;
}

shape_cache::shape_cache() : anything_{intern({})} {
    undecided_object_.is_impossible = undecided_object_.is_stricter = undecided_object_.has_rare_rules = true;
    undecided_array_.is_impossible = undecided_array_.is_stricter = true;
    undecided_.object = &undecided_object_;
    undecided_.array = &undecided_array_;
    undecided_.literals.fill(verdict::unknown);
    undecided_.is_undecided = true;
}

bool shape_cache::is_full() const {
    return parts_ > most_parts;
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
        fill_scalars(made);
    }
    return &made;
}

shape const& shape_cache::shape_of(std::vector<node const*> nodes) {
    build_lock const lock{mutex_};
    return *intern(std::move(nodes));
}

trial shape_cache::make_trial(open_condition const& open,
                              std::function<subschema_test(node const&)> const& make_test) {
    trial made{.condition = open, .tests = {}, .outcomes = {}, .folded = {}};
    for (node const* test : open.tests)
        made.tests.push_back(make_test(*test));
    bool const wants_none = open.as == role::negated || open.has_rivals_only;
    made.least = wants_none || open.as == role::dependent ? 0 : 1;
    made.most = wants_none ? 0 : most_passing(open.as);
    if (open.as == role::condition || open.as == role::dependent)
        for (node const* outcome : {open.otherwise, open.then})
            made.outcomes.push_back(outcome != nullptr ? make_test(*outcome) : subschema_test{});
    return made;
}

void shape_cache::fill_container(container_shape& container, flat_schema const& flat) {
    container.is_impossible = flat.is_impossible;
    container.is_stricter = std::ranges::any_of(flat.conditions, [&](open_condition const& open) {
        return open.has_rivals_only || flat.annotates(open);
    });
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
        array.trials.push_back(
            make_trial(open, [&](node const& test) { return array_test(test, intern({&test})); }));
    std::size_t tuple_size = 0;
    std::vector<key_slot> slots;
    for (node const* schema : flat.nodes) {
        array_rules const& rules = schema->array;
        tuple_size = std::max(tuple_size, rules.prefix.size());
        array.least = std::max(array.least, rules.min_items);
        array.most = std::min(array.most, rules.max_items);
        if (rules.contains != nullptr)
            array.contains.push_back({intern({rules.contains}), rules.least_contained(), rules.max_contains});
        if (rules.has_keys())
            add_keyed_rules(array, rules, slots);
        array.is_stricter =
            array.is_stricter || std::ranges::any_of(schema->annotators, [](annotator const& other) {
                return other.source->array.contains_annotates;
            });
    }
    for (std::size_t index = 0; index < tuple_size; ++index)
        array.prefix.push_back(intern(item_nodes(flat, index)));
    array.rest = intern(item_nodes(flat, tuple_size));
    array.keys = build_probe(slots);
    array.has_rare_rules =
        !array.sets.empty() || !array.trials.empty() || !array.contains.empty() || array.has_keyed_rules();
    if (!array.has_rare_rules && !array.is_impossible && !array.is_stricter && array.prefix.empty() &&
        !array.has_unique_items)
        value.plain_array.store(&array, std::memory_order_release);
    return &array;
}

object_shape const& shape_cache::object_of(shape const& value) {
    return *build_once(value.object, [&] {
        object_shape const* const made = build_object(value, {});
        if (!made->has_rare_rules)
            value.plain_object.store(made, std::memory_order_release);
        return made;
    });
}

array_shape const& shape_cache::array_of(shape const& value) {
    return *build_once(value.array, [&] { return build_array(value); });
}

} // namespace sluice::detail
