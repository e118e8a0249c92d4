#include "schema/analysis.hpp"

#include <unordered_map>
#include <unordered_set>

#include "schema/queries.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Both engines follow edges by recursion.
constexpr std::size_t longest_chain = 512;

/// What a value's type alone says of the schema.
verdict verdict_by_kind(node const& schema, kind_set one) {
    if ((schema.possible_kinds & one) == 0)
        return verdict::failed;
    return (schema.free_kinds & one) != 0 ? verdict::passed : verdict::unknown;
}

/// Rules on keys aside.
kind_set plain_kinds_of(node const& schema) {
    if (!schema.edges.empty() || !schema.values.sets.empty())
        return kind::none;
    object_rules const& object = schema.object;
    array_rules const& array = schema.array;
    bool const is_plain_object = object.patterns.empty() && object.unevaluated == nullptr &&
                                 object.property_names == nullptr && object.min_members <= 1 &&
                                 object.max_members == unbounded;
    bool const is_plain_array = array.unevaluated == nullptr && array.contains == nullptr;
    return schema.values.kinds &
           ((is_plain_object ? kind::object : kind::none) | (is_plain_array ? kind::array : kind::none));
}

void summarise(node& schema) {
    schema.own_safe = schema.values.safe();
    kind_set const plain = plain_kinds_of(schema);
    array_rules const& array = schema.array;
    schema.plain_kinds = array.has_keys() ? without(plain, kind::array) : plain;
    schema.is_plain_set = (plain & kind::array) != 0 && array.has_only_unique_items();
    schema.possible_kinds = schema.values.possible_kinds();
    schema.free_kinds = without(schema.values.free_kinds(), (schema.object.is_empty() ? 0 : kind::object) |
                                                                (schema.array.is_empty() ? 0 : kind::array));
    schema.needed_bytes = schema.values.needed_bytes();
    schema.weight = 1;
    for (edge const& next : schema.edges) {
        schema.needed_bytes = std::max(schema.needed_bytes, next.target->needed_bytes);
        schema.weight = std::min<std::uint64_t>(schema.weight + next.target->weight, UINT32_MAX);
    }
    for (kind_set one = 1; one != 0; one = static_cast<kind_set>(one << 1U)) {
        edge_verdicts verdicts;
        for (edge const& next : schema.edges)
            if (next.as != role::dependent) // Its node has object rules, so no object is free.
                verdicts.add(next.as, verdict_by_kind(*next.target, one));
        if (verdicts.result() == verdict::failed)
            schema.possible_kinds = without(schema.possible_kinds, one);
        if (verdicts.result() != verdict::passed)
            schema.free_kinds = without(schema.free_kinds, one);
    }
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

bool lists_values_for(node const& schema, std::string_view name) {
    std::vector<value_set const*> found;
    collect_tag_values(schema, name, found);
    return !found.empty();
}

void collect_listed_members(node const& schema, std::vector<std::string_view>& names) {
    for (std::string const& name : schema.object.names.names())
        if (std::ranges::find(names, name) == names.end() && lists_values_for(schema, name))
            names.emplace_back(name);
    for (edge const& next : schema.edges)
        if (next.as <= role::one && schema.is_light())
            collect_listed_members(*next.target, names);
}

/// Whether some value that one branch lists for the member rules out another branch.
bool tells_apart(std::vector<edge*> const& branches, std::string_view name) {
    std::vector<value_set const*> found;
    for (edge const* branch : branches)
        collect_tag_values(*branch->target, name, found);
    return std::ranges::any_of(
        found, [&](value_set const* values) { return values->spellings() != found[0]->spellings(); });
}

std::optional<std::string> choose_tag(node& schema, role group) {
    std::vector<edge*> branches;
    std::map<std::string_view, std::size_t> listings;
    for (edge& branch : schema.edges) {
        if (branch.as != group)
            continue;
        branches.push_back(&branch);
        std::vector<std::string_view> names;
        collect_listed_members(*branch.target, names);
        for (std::string_view const name : names)
            ++listings[name];
    }
    std::optional<std::string> best;
    std::size_t most = 1;
    for (auto const& [name, count] : listings) {
        if (count > most && tells_apart(branches, name)) {
            best = name;
            most = count;
        }
    }
    for (edge* branch : branches)
        branch->has_tag = best && lists_values_for(*branch->target, *best);
    return best;
}

class chain_analyser {
public:
    explicit chain_analyser(program& compiled) {
        for (node& schema : compiled.nodes)
            states_[&schema].writable = &schema;
    }

    /// Returns the length of the longest chain of edges from the node.
    std::size_t visit(node const& schema, std::size_t depth) {
        auto const found = states_.find(&schema);
        if (found == states_.end()) // It belongs to a part, which is analysed.
            return 0;
        state& progress = found->second;
        if (progress.is_open)
            throw reference_chain_error{schema, "its references come back to it without consuming any input"};
        if (schema.weight == 0 && depth <= longest_chain) {
            progress.is_open = true;
            std::ranges::stable_sort(progress.writable->edges, {}, &edge::as);
            for (edge const& next : schema.edges)
                progress.height = std::max(progress.height, 1 + visit(*next.target, depth + 1));
            summarise(*progress.writable);
            progress.is_open = false;
        }
        if (depth + progress.height > longest_chain)
            throw reference_chain_error{schema, "over " + std::to_string(longest_chain) +
                                                    " subschemas apply one inside another"};
        return progress.height;
    }

private:
    struct state {
        node* writable = nullptr;
        bool is_open = false;
        std::size_t height = 0;
    };

    std::unordered_map<node const*, state> states_;
};

std::string located(node const& schema, std::string const& cause) {
    std::string message;
    append_printable(message, schema.location + ": " + cause);
    return message;
}

} // namespace

reference_chain_error::reference_chain_error(node const& at, std::string why)
    : schema_error{located(at, why)}, schema{&at}, cause{std::move(why)} {}

node const& anything() {
    static node const analysed = [] {
        node schema;
        summarise(schema);
        return schema;
    }();
    return analysed;
}

void analyse(program& compiled) {
    chain_analyser chains{compiled};
    for (node const& schema : compiled.nodes)
        chains.visit(schema, 0);
    for (node& schema : compiled.nodes) {
        if (schema.object.unevaluated != nullptr || schema.array.unevaluated != nullptr)
            find_annotators(schema);
        schema.any_tag = choose_tag(schema, role::any);
        schema.one_tag = choose_tag(schema, role::one);
    }
}

} // namespace sluice::detail
