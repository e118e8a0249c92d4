#include "events/constraints.hpp"

#include "schema/queries.hpp"

namespace sluice::detail {

bool item_constraints::reads_names() const {
    return std::ranges::any_of(links, [](constraint const& link) {
        object_rules const& rules = link.parent->object;
        return rules.names.size() != 0 || !rules.patterns.empty() || rules.property_names != nullptr;
    });
}

bool item_constraints::for_member(std::string_view name, item_constraints& out) const {
    out.links.clear();
    for (constraint const& link : links) {
        object_rules const& rules = link.parent->object;
        if (rules.names.find(name) != name_index::absent ||
            (rules.property_names != nullptr &&
             judge(*rules.property_names, scalar::of_string(name)) != verdict::passed))
            return false;
        verdict const covered = rules.for_each_schema(name, name_index::absent, [&](node const& member) {
            out.links.push_back({&member, link.parent, link_purpose::required, link.mode});
        });
        if (covered == verdict::unknown || (covered == verdict::failed && rules.unevaluated != nullptr))
            return false;
    }
    return true;
}

} // namespace sluice::detail
