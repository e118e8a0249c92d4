#include "shards/job.hpp"

#include <fmt/format.h>

namespace sluice::detail {
namespace {

/// The rules of the array of records that depend on no record's index, and on no other rule's verdict.
constexpr rule_set shardable{rule_kind::type,        rule_kind::items,    rule_kind::item_count,
                             rule_kind::unique_keys, rule_kind::ordering, rule_kind::all_of};

std::string_view name_of_unshardable(node const& schema) {
    using known = std::pair<rule_kind, std::string_view>;
    for (auto const& [kind, name] :
         {known{rule_kind::contains, "contains"}, known{rule_kind::unevaluated_items, "unevaluatedItems"},
          known{rule_kind::alternatives, schema.target_of(role::any) != nullptr ? "anyOf" : "oneOf"},
          known{rule_kind::negation, "not"}, known{rule_kind::condition, "if"},
          known{rule_kind::listed_values, "const or enum"}})
        if (schema.rules.has(kind))
            return name;
    return schema.array.prefix.empty() ? "this schema" : "prefixItems";
}

[[noreturn]] void refuse_array_rule(std::string_view what) {
    throw std::invalid_argument{fmt::format(
        "as_array with {} cannot be sharded; describe each record instead, or check on one machine", what)};
}

/// Adds the schema and those that must hold with it.
void add_array_schemas(node const& schema, std::vector<node const*>& found) {
    if (std::ranges::count(found, &schema) != 0)
        return;
    found.push_back(&schema);
    if (!schema.rules.is_within(shardable, kind::array) || !schema.array.prefix.empty())
        refuse_array_rule(name_of_unshardable(schema));
    for (edge const& next : schema.edges_as(role::all))
        add_array_schemas(*next.target, found);
}

shared_rules find_shared_rules(record_rules& array) {
    array.begin();
    if (array.rows() != nullptr && array.rows()->is_container_refused())
        refuse_array_rule("a schema that allows no array");
    std::vector<node const*> all;
    for (constraint const& link : array.schemas())
        add_array_schemas(*link.schema, all);
    std::vector<array_rules const*> const& keyed = array.constraints()->of_each.keyed;
    shared_rules found;
    for (node const* schema : all) {
        auto const table = static_cast<std::size_t>(std::ranges::find(keyed, &schema->array) - keyed.begin());
        SLUICE_ASSERT(schema->array.has_keys() == (table != keyed.size()));
        found.sizes.push_back(schema->array.size);
        for (std::size_t column = 0; column < schema->array.unique.size(); ++column)
            found.unique.push_back({table, column});
        if (schema->array.ordering.empty())
            continue;
        if (std::exchange(found.ordering, schema) != nullptr)
            refuse_array_rule("ordering in two places");
        found.ordering_table = table;
    }
    return found;
}

options for_shards(options given) {
    if (given.threads > 1)
        throw std::invalid_argument{"threads cannot be sharded: each shard runs on one"};
    given.max_errors.reset();
    return given;
}

} // namespace

shard_job::shard_job(job_settings settings, schema_compiler const& compile)
    : settings_{std::move(settings)}, hashes_{settings_.hash_key}, schema_{compile(hashes_)},
      setup_{setup_for(schema_, for_shards(settings_.options))}, threads_{setup_.options},
      array_{setup_, threads_.for_caller}, rules_{find_shared_rules(array_)} {
    SLUICE_ASSERT(setup_.hashes == &hashes_ && !schema_.has_key_functions);
    // Holding a record's text limits its size, so both readings of a shard must hold it to agree.
    setup_.wants_text = routes();
}

} // namespace sluice::detail
