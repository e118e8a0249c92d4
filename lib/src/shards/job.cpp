#include "shards/job.hpp"

#include <fmt/format.h>

#include "schedule/pipeline.hpp"

namespace sluice::detail {
namespace {

[[noreturn]] void refuse_array_rule(std::string_view what) {
    throw std::invalid_argument{fmt::format(
        "as_array with {} cannot be sharded; describe each record instead, or check on one machine", what)};
}

std::string_view keyword_of_role(role as) {
    switch (as) {
    case role::any: return "anyOf";
    case role::one: return "oneOf";
    case role::negated: return "not";
    default: return "if";
    }
}

/// Adds the schema and those that must hold with it. Their rules must not depend on a record's index, or on
/// another rule's verdict.
void add_array_schemas(node const& schema, std::vector<node const*>& found) {
    if (std::ranges::count(found, &schema) != 0)
        return;
    found.push_back(&schema);
    if (!schema.array.prefix.empty())
        refuse_array_rule("prefixItems");
    if (schema.array.contains != nullptr)
        refuse_array_rule("contains");
    if (schema.array.unevaluated != nullptr)
        refuse_array_rule("unevaluatedItems");
    for (edge const& next : schema.edges) {
        if (next.as == role::all)
            add_array_schemas(*next.target, found);
        else if (next.as != role::dependent)
            refuse_array_rule(keyword_of_role(next.as));
    }
}

void claim_rule(node const*& holder, node const* schema, bool has_rule, std::string_view name) {
    if (has_rule && std::exchange(holder, schema) != nullptr)
        refuse_array_rule(fmt::format("{} in two places", name));
}

whole_rules find_whole_rules(std::span<demand const> schemas, item_demands const& demands) {
    std::vector<node const*> all;
    for (demand const& link : schemas)
        add_array_schemas(*link.schema, all);
    if (demands.wants_digest)
        refuse_array_rule("const or enum");
    whole_rules found;
    node const* unique_items = nullptr;
    for (node const* schema : all) {
        array_rules const& rules = schema->array;
        claim_rule(found.min_items, schema, rules.min_items != 0, "minItems");
        claim_rule(found.max_items, schema, rules.max_items != unbounded, "maxItems");
        claim_rule(found.ordering, schema, !rules.ordering.empty(), "ordering");
        claim_rule(unique_items, schema,
                   std::ranges::count(rules.unique, keyword::unique_items, &unique_rule::word) != 0,
                   "uniqueItems");
    }
    for (std::size_t table = 0; table < demands.keyed.size(); ++table) {
        auto const schema =
            std::ranges::find(all, demands.keyed[table], [](node const* known) { return &known->array; });
        if (schema == all.end())
            refuse_array_rule("this schema");
        for (std::size_t column = 0; column < (*schema)->array.unique.size(); ++column)
            found.unique.push_back({*schema, table, column});
        if (*schema == found.ordering)
            found.ordering_table = table;
    }
    std::ranges::stable_sort(found.unique, {}, [](auto const& rule) { return rule.schema->rank; });
    return found;
}

std::shared_ptr<compiled_schema const> compile_under(hasher const& hashes,
                                                     shard_job::schema_compiler const& compile) {
    hasher_scope const scope{hashes};
    std::shared_ptr<compiled_schema const> schema = compile();
    if (schema->hashes != &hashes)
        throw std::logic_error{"the schema was not compiled under the job's hash key"};
    if (schema->has_key_functions)
        throw std::invalid_argument{"a key function cannot be sharded"};
    return schema;
}

} // namespace

shard_job::shard_job(job_settings settings, schema_compiler const& compile)
    : settings_{std::move(settings)}, hashes_{settings_.hash_key}, schema_{compile_under(hashes_, compile)},
      setup_{setup_for(*schema_, settings_.chosen)}, allowed_{resources_for(setup_.chosen, is_stopping_,
                                                                            nullptr)} {
    if (setup_.chosen.threads != 1)
        throw std::invalid_argument{"threads cannot be sharded: each shard runs on one"};
    // A record that is held has a limit, so both readings of a shard must hold it.
    setup_.wants_text = routes();
    hasher_scope const scope{hashes_};
    record_rules& array = array_of_records_.emplace(
        root(), setup_.chosen, allowed_, [](fault const& /*found*/) {},
        [](fault const& /*surplus*/, std::uint64_t /*length*/) {});
    array.begin();
    if (!array.is_empty() && array.refuses_records())
        refuse_array_rule("a schema that allows no array");
    demands_ = array.demands();
    rules_ = find_whole_rules(array.schemas(), demands_->of_each);
    if (!demands_->are_settled)
        refuse_array_rule("this schema");
}

} // namespace sluice::detail
