#include "checks/keyword.hpp"

#include <algorithm>
#include <array>

namespace sluice::detail {
namespace {

struct keyword_names {
    keyword word;
    std::string_view name;
    std::string_view code = name;
};

constexpr auto keyword_names_table = std::to_array<keyword_names>({
    {keyword::type, "type", "invalid_type"},
    {keyword::enumeration, "enum"},
    {keyword::constant, "const"},
    {keyword::any_of, "anyOf", "any_of"},
    {keyword::one_of, "oneOf", "one_of"},
    {keyword::minimum, "minimum"},
    {keyword::exclusive_minimum, "exclusiveMinimum", "exclusive_minimum"},
    {keyword::maximum, "maximum"},
    {keyword::exclusive_maximum, "exclusiveMaximum", "exclusive_maximum"},
    {keyword::multiple_of, "multipleOf", "multiple_of"},
    {keyword::min_length, "minLength", "min_length"},
    {keyword::max_length, "maxLength", "max_length"},
    {keyword::pattern, "pattern"},
    {keyword::format, "format"},
    {keyword::properties, "properties"},
    {keyword::pattern_properties, "patternProperties", "pattern_properties"},
    {keyword::additional_properties, "additionalProperties", "additional_properties"},
    {keyword::unevaluated_properties, "unevaluatedProperties", "unevaluated_properties"},
    {keyword::property_names, "propertyNames", "property_names"},
    {keyword::required, "required"},
    {keyword::dependencies, "dependencies"},
    {keyword::dependent_required, "dependentRequired", "dependent_required"},
    {keyword::dependent_schemas, "dependentSchemas", "dependent_schemas"},
    {keyword::min_properties, "minProperties", "min_properties"},
    {keyword::max_properties, "maxProperties", "max_properties"},
    {keyword::items, "items"},
    {keyword::prefix_items, "prefixItems", "prefix_items"},
    {keyword::additional_items, "additionalItems", "additional_items"},
    {keyword::unevaluated_items, "unevaluatedItems", "unevaluated_items"},
    {keyword::contains, "contains"},
    {keyword::min_contains, "minContains", "min_contains"},
    {keyword::max_contains, "maxContains", "max_contains"},
    {keyword::min_items, "minItems", "min_length"},
    {keyword::max_items, "maxItems", "max_length"},
    {keyword::unique_items, "uniqueItems", "unique"},
    {keyword::unique_keys, "uniqueKeys", "unique"},
    {keyword::unique_by, "unique_by", "unique"},
    {keyword::ordering, "ordering"},
    {keyword::negation, "not"},
    {keyword::condition, "if"},
    {keyword::then, "then"},
    {keyword::otherwise, "else"},
    {keyword::false_schema, "false"},
});

static_assert(keyword_names_table.size() == static_cast<std::size_t>(keyword::false_schema) + 1 &&
              std::ranges::is_sorted(keyword_names_table, {}, &keyword_names::word));

} // namespace

std::string_view name_of(keyword word) {
    return keyword_names_table[static_cast<std::size_t>(word)].name;
}
std::string_view code_of(keyword word) {
    return keyword_names_table[static_cast<std::size_t>(word)].code;
}

keyword keyword_named(std::string_view name) {
    auto const* const found = std::ranges::find(keyword_names_table, name, &keyword_names::name);
    return found == keyword_names_table.end() ? keyword::false_schema : found->word;
}

} // namespace sluice::detail
