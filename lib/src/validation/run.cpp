#include "validation/run.hpp"

#include "input/converter.hpp"
#include "lane/lane.hpp"

namespace sluice::detail {
namespace {

/// The lane does not measure a number that is shorter, so it cannot enforce a lower limit.
constexpr std::uint64_t min_lane_number_limit = 32;

void note_features(program const& part, compiled_schema& whole) {
    for (node const& schema : part.nodes)
        whole.has_key_functions |= schema.rules.has(rule_kind::key_function);
    whole.has_warnings = whole.has_warnings || part.has_warnings;
    whole.has_unasserted_formats = whole.has_unasserted_formats || part.has_unasserted_formats;
    for (auto const& inner : part.parts)
        note_features(*inner, whole);
}

} // namespace

compiled_schema::compiled_schema(std::shared_ptr<program const> from)
    : rules{std::move(from)}, coverage{coverage_of(*rules->root)}, shapes{make_shape_cache(*rules->hashes)} {
    note_features(*rules, *this);
}

evaluation_setup setup_for(compiled_schema const& schema, options options, tuning const& tuning) {
    if (!options.encoding.empty())
        make_text_converter(options.encoding);
    if (!options.records.empty() && options.scope == schema_scope::top_level)
        options.scope = schema_scope::each;
    // Users' code runs only on their own thread.
    options.threads = schema.has_key_functions ? 1 : std::max(options.threads, 1U);
    record_selector selector{options};
    evaluation_setup setup{std::move(options),   tuning,         std::move(selector), schema.rules->root,
                           schema.rules->hashes, schema.coverage};
    if (setup.options.scope == schema_scope::top_level)
        setup.top_level.links.push_back({setup.root});
    if (setup.options.engine != engine::events && setup.options.max_number_size >= min_lane_number_limit)
        setup.shapes = schema.shapes.get();
    setup.has_key_functions = schema.has_key_functions;
    return setup;
}

void conclude(summary& totals, compiled_schema const& schema, options const& options, scope_signs signs) {
    if (options.strict && schema.has_warnings)
        totals.warnings.emplace(totals.warnings.begin(),
                                "the schema has warnings, which --strict does not allow");
    advise(totals, schema.coverage, options.scope, signs);
    totals.unchecked = totals.unchecked || (options.strict && !totals.warnings.empty());
    totals.valid = totals.complete && totals.errors == 0 && !totals.unchecked;
}

} // namespace sluice::detail
