#include "schema/queries.hpp"

namespace sluice::detail {

verdict judge_edges(node const& schema, scalar const& value) {
    if (!schema.is_light())
        return verdict::unknown;
    edge_verdicts verdicts;
    for (edge const& next : schema.edges)
        if (next.as != role::dependent && !(next.as == role::any && verdicts.has_any_passed()))
            verdicts.add(next.as, judge(*next.target, value));
    return verdicts.result();
}

verdict evaluates_member(node const& source, node const& owner, std::string_view name) {
    if (&source != &owner && source.object.unevaluated != nullptr)
        return verdict::passed;
    return source.object.for_each_schema(name, source.object.names.find(name), [](node const&) {});
}

bool evaluates_item(node const& source, node const& owner, std::uint64_t index) {
    return source.array.schema_of(index) != nullptr ||
           (&source != &owner && source.array.unevaluated != nullptr);
}

} // namespace sluice::detail
