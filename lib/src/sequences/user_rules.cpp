#include "sequences/user_rules.hpp"

#include "schema/analysis.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {

unique_rule unique_rule_from_user(std::vector<std::string> const& pointers) {
    if (pointers.empty())
        throw std::invalid_argument{"a key needs at least one pointer"};
    unique_rule rule{keyword::unique_by, {}};
    for (std::string const& pointer : pointers)
        rule.key.push_back(pointer_from_user(pointer));
    return rule;
}

order_specifier specifier_from_user(order_key const& key) {
    std::optional<collation> const strings = collation::of(key.culture, key.ignore_case);
    if (!strings)
        throw std::invalid_argument{"the culture " + in_quotes(key.culture) + " is unknown"};
    return {pointer_from_user(key.by), key.direction == direction::descending, *strings};
}

std::unique_ptr<node const> record_rules_of(options const& options) {
    if (!options.unique && options.unique_by.empty() && options.ordered_by.empty() && !options.min_items &&
        !options.max_items)
        return nullptr;
    auto made = std::make_unique<node>();
    array_rules& rules = made->array;
    if (options.unique)
        rules.unique.emplace_back();
    if (!options.unique_by.empty())
        rules.unique.push_back(unique_rule_from_user(options.unique_by));
    for (order_key const& key : options.ordered_by)
        rules.ordering.push_back(specifier_from_user(key));
    rules.size = {options.min_items.value_or(0), options.max_items.value_or(unbounded)};
    analyse(*made);
    return made;
}

} // namespace sluice::detail
