#include "lane/shape_cache.hpp"

#include "schema/queries.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Conjunctions can multiply. This many shapes and members keep the shape cache to a few tens of megabytes.
constexpr std::size_t most_parts = 100'000;

template <class Built, class Build>
Built const* build_once(std::mutex& mutex, lazy<Built>& slot, Build build) {
    if (Built const* const built = slot.load(std::memory_order_acquire))
        return built;
    std::scoped_lock const lock{mutex};
    if (slot.load(std::memory_order_relaxed) == nullptr)
        slot.store(build(), std::memory_order_release);
    return slot.load(std::memory_order_relaxed);
}

void fill_numbers(shape& out) {
    flat_schema const flat{out.nodes, kind::number};
    if (!flat.conditions.empty())
        out.integers = out.decimals = safe_range::none();
    for (node const* schema : flat.nodes) {
        out.integers.narrow(schema->own_safe.integers);
        out.decimals.narrow(schema->own_safe.decimals);
    }
    out.frees_numbers = std::ranges::all_of(
        out.nodes, [](node const* schema) { return without(kind::number, schema->free_kinds) == 0; });
}

void fill_strings(shape& out) {
    flat_schema const flat{out.nodes, kind::string};
    bool is_quick = !flat.is_impossible && flat.conditions.empty();
    auto const keep_sole = [&](auto const*& kept, auto const* next) {
        is_quick = is_quick && (kept == nullptr || next == nullptr || kept == next);
        kept = next != nullptr ? next : kept;
    };
    for (node const* schema : flat.nodes) {
        value_rules const& rules = schema->values;
        out.min_length = std::max(out.min_length, rules.min_length);
        out.max_length = std::min(out.max_length, rules.max_length);
        keep_sole(out.regex, rules.regex.get());
        keep_sole(out.format, rules.format);
        for (set_rule const& rule : rules.sets)
            keep_sole(out.allowed_strings, &rule.values.strings());
    }
    out.min_length = is_quick ? out.min_length : unbounded;
    out.reads_strings = out.allowed_strings != nullptr || out.regex != nullptr || out.format != nullptr;
}

void fill_literals(shape& out) {
    for (scalar const literal :
         {scalar{kind::boolean, "false"}, {kind::null, "null"}, {kind::boolean, "true"}}) {
        verdict& found = out.literals[literal_number(literal.text.front())] = verdict::passed;
        for (node const* schema : out.nodes)
            found = both(found, judge(*schema, literal));
    }
}

/// The member that an open condition turns on, if any.
std::optional<std::string> tag_of(open_condition const& open) {
    if (open.as == role::any || open.as == role::one)
        return open.source->tag_of(open.as);
    if (open.as != role::condition)
        return std::nullopt;
    for (std::string const& name : open.tests.front()->object.names.names()) {
        std::vector<value_set const*> values;
        collect_tag_values(*open.tests.front(), name, values);
        if (!values.empty())
            return name;
    }
    return std::nullopt;
}

void add_switch(object_shape& object, flat_schema const& flat) {
    std::vector<value_set const*> values;
    for (open_condition const& open : flat.conditions) {
        std::optional<std::string> const name = tag_of(open);
        if (!name ||
            std::ranges::find(object.known_members, *name, &tree::name) != object.known_members.end())
            continue;
        if (!object.tag)
            object.tag.emplace().name = *name;
        for (node const* test : open.tests)
            collect_tag_values(*test, object.tag->name, values);
    }
    if (!object.tag)
        return;
    for (node const* schema : flat.nodes)
        collect_tag_values(*schema, object.tag->name, values);
    for (value_set const* set : values)
        for (std::string const& spelling : set->spellings())
            if (spelling.size() <= readable_size &&
                (kinds_starting_with(spelling.front()) & kind::container) == 0)
                object.tag->spellings.add(spelling);
    object.tag->variants = std::deque<lazy<object_shape>>(object.tag->spellings.size());
    if (object.tag->variants.empty() || well_formed_prefix(object.tag->name) != object.tag->name.size() ||
        is_one_of('\\', object.tag->name))
        object.tag.reset();
}

std::vector<std::string_view> needed_names(node const& test) {
    std::vector<std::string_view> names;
    return collect_needed_names(test, names) ? names : std::vector<std::string_view>{};
}

/// Numbers the members whose presence matters.
class marker {
public:
    explicit marker(object_shape& object) : object_{object} {}

    std::uint32_t mark(node const& schema, std::uint32_t name) { return mark(schema.object.names[name]); }

    std::uint32_t mark(std::string_view name) {
        std::uint32_t& given = object_.members[object_.names.find(name)].mark;
        if (given == member_shape::unmarked)
            given = count_++;
        object_.required.resize((count_ + 63) / 64);
        return given;
    }

    std::uint64_t needed_by(node const& test) {
        std::uint64_t needed = 0;
        for (std::string_view const name : needed_names(test)) {
            std::uint32_t const given = mark(name);
            if (given >= 64)
                return 0;
            needed |= std::uint64_t{1} << given;
        }
        return needed;
    }

private:
    object_shape& object_;
    std::uint32_t count_ = 0;
};

void add_marks(object_shape& object, flat_schema const& flat) {
    marker marks{object};
    for (node const* schema : flat.nodes) {
        for (std::uint32_t const name : schema->object.required) {
            std::uint32_t const mark = marks.mark(*schema, name);
            object.required[mark / 64] |= std::uint64_t{1} << (mark % 64);
        }
        for (object_rules::dependency const& rule : schema->object.dependencies)
            object.dependencies.emplace_back(marks.mark(*schema, rule.trigger),
                                             marks.mark(*schema, rule.needed));
    }
    for (std::size_t i = 0; i < flat.conditions.size(); ++i) {
        open_condition const& open = flat.conditions[i];
        if (open.as == role::dependent)
            object.trials[i].trigger = marks.mark(*open.source, open.trigger);
        for (node const* test : open.tests)
            object.trials[i].needed_marks.push_back(marks.needed_by(*test));
    }
}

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
    if (rules.has_only_unique_items()) {
        array.has_unique_items = true;
        return;
    }
    for (unique_rule const& rule : rules.unique)
        if (rule.key_function) // Users' code runs only on their own thread.
            array.is_impossible = array.is_stricter = true;
    array.keyed.push_back(&rules);
    add_slots(slots, rules);
}

} // namespace

key_probe key_probe::of(std::span<key_slot const> slots) {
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
    return root;
}

shape_cache::shape_cache() : anything_{intern({})} {
    undecided_object_.is_impossible = undecided_object_.is_stricter = true;
    undecided_array_.is_impossible = undecided_array_.is_stricter = true;
    undecided_.object = &undecided_object_;
    undecided_.array = &undecided_array_;
    undecided_.literals.fill(verdict::unknown);
    undecided_.integers = undecided_.decimals = safe_range::none();
    undecided_.min_length = unbounded;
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
        fill_numbers(made);
        fill_strings(made);
        fill_literals(made);
    }
    return &made;
}

shape const& shape_cache::shape_of(std::vector<node const*> nodes) {
    std::scoped_lock const lock{mutex_};
    return *intern(std::move(nodes));
}

void shape_cache::fill_container(container_shape& container, flat_schema const& flat) {
    container.is_impossible = flat.is_impossible;
    container.is_stricter = flat.is_stricter;
    for (node const* schema : flat.nodes)
        for (set_rule const& rule : schema->values.sets)
            container.sets.push_back(&rule.values);
    for (open_condition const& open : flat.conditions) {
        trial& made = container.trials.emplace_back();
        for (node const* test : open.tests)
            made.tests.push_back(intern({test}));
        made.least = open.as == role::negated || open.as == role::dependent ? 0 : 1;
        made.most = open.as == role::negated ? 0 : most_passing(open.as);
        made.is_choice = open.as == role::condition || open.as == role::dependent;
        made.then = open.then != nullptr ? intern({open.then}) : nullptr;
        made.otherwise = open.otherwise != nullptr ? intern({open.otherwise}) : nullptr;
    }
    container.has_rare_rules = !container.sets.empty() || !container.trials.empty();
    parts_ += 1 + flat.nodes.size();
}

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

void shape_cache::add_members(object_shape& object, flat_schema const& flat) {
    for (node const* schema : flat.nodes) {
        object_rules const& rules = schema->object;
        if (rules.is_empty())
            continue;
        object.rules.emplace_back(schema, flat.sure_annotators(*schema));
        object.least = std::max(object.least, rules.min_members);
        object.most = std::min(object.most, rules.max_members);
        for (std::string const& name : rules.names.names())
            object.names.add(name);
        for (object_rules::pattern_rule const& rule : rules.patterns)
            if (std::ranges::find(object.patterns, rule.regex.get()) == object.patterns.end())
                object.patterns.push_back(rule.regex.get());
        if (rules.property_names != nullptr)
            object.name_rules.push_back(rules.property_names);
    }
    for (open_condition const& open : flat.conditions)
        for (node const* test : open.tests)
            for (std::string_view const name : needed_names(*test))
                object.names.add(name);
    for (std::string const& name : object.names.names())
        object.members.push_back({member_value(object, name)});
    object.by_pattern = std::deque<lazy<shape>>(object.patterns.size() + 1);
    parts_ += object.members.size();
}

object_shape const* shape_cache::build_object(shape const& value, std::vector<tree> known_members) {
    static std::atomic<std::uint64_t> next_id{1};
    if (is_full())
        return &undecided_object_;
    object_shape& object = objects_.emplace_back();
    object.source = &value;
    object.known_members = std::move(known_members);
    flat_schema const flat{value.nodes, kind::object, object.known_members};
    fill_container(object, flat);
    add_members(object, flat);
    add_marks(object, flat);
    add_switch(object, flat);
    object.id = next_id.fetch_add(object.members.size() + 1);
    object.has_rare_rules = object.has_rare_rules || object.required.size() > 1 ||
                            !object.dependencies.empty() || object.least > 1;
    return &object;
}

array_shape const* shape_cache::build_array(shape const& value) {
    if (is_full())
        return &undecided_array_;
    array_shape& array = arrays_.emplace_back();
    flat_schema const flat{value.nodes, kind::array};
    fill_container(array, flat);
    std::size_t tuple_size = 0;
    std::vector<key_slot> slots;
    for (node const* schema : flat.nodes) {
        array_rules const& rules = schema->array;
        tuple_size = std::max(tuple_size, rules.prefix.size());
        array.least = std::max(array.least, rules.min_items);
        array.most = std::min(array.most, rules.max_items);
        if (rules.contains != nullptr) {
            trial& counted = array.contains.emplace_back();
            counted.tests = {intern({rules.contains})};
            counted.least = rules.least_contained();
            counted.most = rules.max_contains;
        }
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
    array.keys = key_probe::of(slots);
    array.has_rare_rules = array.has_rare_rules || !array.contains.empty() || !array.keyed.empty();
    return &array;
}

object_shape const& shape_cache::object_of(shape const& value) {
    return *build_once(mutex_, value.object, [&] { return build_object(value, {}); });
}

array_shape const& shape_cache::array_of(shape const& value) {
    return *build_once(mutex_, value.array, [&] { return build_array(value); });
}

object_shape const& shape_cache::variant_of(object_shape const& object, std::uint32_t spelling) {
    return *build_once(mutex_, object.tag->variants[spelling], [&] {
        std::vector<tree> known = object.known_members;
        known.emplace_back(parse_tree(object.tag->spellings[spelling])).name = object.tag->name;
        return build_object(*object.source, std::move(known));
    });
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
    return build_once(mutex_, matches <= 1 ? object.by_pattern[last_match] : once,
                      [&] { return member_value(object, name); });
}

} // namespace sluice::detail
