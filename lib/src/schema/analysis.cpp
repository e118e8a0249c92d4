#include "schema/analysis.hpp"

#include <unordered_map>
#include <unordered_set>

#include "schema/branch_table.hpp"
#include "schema/queries.hpp"
#include "schema/simplification.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Both engines follow edges by recursion.
constexpr std::size_t longest_chain = 512;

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
            simplify(*progress.writable);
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

void analyse(node& added) {
    summarise(added);
}

void analyse(program& compiled) {
    chain_analyser chains{compiled};
    for (node const& schema : compiled.nodes)
        chains.visit(schema, 0);
    static std::atomic<std::uint64_t> next_rank{1};
    std::uint64_t rank = next_rank.fetch_add(compiled.nodes.size());
    for (node& schema : compiled.nodes) {
        if (schema.object.unevaluated != nullptr || schema.array.unevaluated != nullptr)
            find_annotators(schema);
        if (schema.target_of(role::any) != nullptr || schema.target_of(role::one) != nullptr)
            schema.tables = std::make_shared<lazy_branch_tables>();
        schema.rank = rank++;
    }
}

} // namespace sluice::detail
