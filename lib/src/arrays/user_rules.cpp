#include "arrays/user_rules.hpp"

#include "value/json_text.hpp"

namespace sluice::detail {

json_pointer pointer_from_user(std::string_view text) {
    std::optional<json_pointer> parsed = json_pointer::parse(text);
    if (!parsed)
        throw std::invalid_argument{in_quotes(text) +
                                    " is not a JSON Pointer; one looks like /id or /user/email"};
    return std::move(*parsed);
}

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

std::unique_ptr<node const> record_rules_of(options const& chosen) {
    if (!chosen.unique && chosen.unique_by.empty() && chosen.ordered_by.empty() && !chosen.min_items &&
        !chosen.max_items)
        return nullptr;
    auto made = std::make_unique<node>();
    array_rules& rules = made->array;
    if (chosen.unique)
        rules.unique.emplace_back();
    if (!chosen.unique_by.empty())
        rules.unique.push_back(unique_rule_from_user(chosen.unique_by));
    for (order_key const& key : chosen.ordered_by)
        rules.ordering.push_back(specifier_from_user(key));
    rules.min_items = chosen.min_items.value_or(0);
    rules.max_items = chosen.max_items.value_or(unbounded);
    return made;
}

} // namespace sluice::detail
