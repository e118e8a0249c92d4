#include "compiler/keywords.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "compiler/lookups.hpp"
#include "value/name_index.hpp"

namespace sluice::detail {
namespace {

using namespace vocabulary;
constexpr draft d4 = draft::draft4;
constexpr draft d6 = draft::draft6;
constexpr draft d7 = draft::draft7;
constexpr draft d2019 = draft::draft2019_09;
constexpr draft d2020 = draft::draft2020_12;

constexpr auto keyword_table = std::to_array<keyword_entry>({
    // Of a name's entries the first that applies counts. Published OpenAPI documents have empty lists.
    {"nullable", form::boolean, nullable, d4, d4},
    {"x-nullable", form::boolean, x_nullable, d4, d4},
    {"required", form::names, old_openapi, d4, d4},
    {"enum", form::array, old_openapi, d4, d4},

    {"$schema", form::string, core},
    {"id", form::string, core, d4, d4},
    {"$id", form::string, core, d6, d7},
    {"$id", form::identifier, core, d2019},
    {"$ref", form::reference, core},
    {"$anchor", form::old_anchor, core, d2019, d2019},
    {"$anchor", form::anchor, core, d2020},
    {"$recursiveRef", form::reference, core, d2019, d2019},
    {"$recursiveAnchor", form::boolean, core, d2019, d2019},
    {"$dynamicRef", form::reference, core, d2020},
    {"$dynamicAnchor", form::anchor, core, d2020},
    {"$vocabulary", form::vocabularies, core, d2019},
    {"$comment", form::string, core, d7},
    {"$defs", form::schemas_by_name, core, d2019},
    {"definitions", form::schemas_by_name, core},

    {"allOf", form::schemas, applicator},
    {"anyOf", form::schemas, applicator},
    {"oneOf", form::schemas, applicator},
    {"not", form::schema, applicator},
    {"if", form::schema, applicator, d7},
    {"then", form::schema, applicator, d7},
    {"else", form::schema, applicator, d7},
    {"properties", form::schemas_by_name, applicator},
    {"patternProperties", form::schemas_by_regex, applicator},
    {"additionalProperties", form::schema_or_boolean, applicator},
    {"propertyNames", form::schema, applicator, d6},
    {"dependencies", form::dependencies, applicator},
    {"dependentSchemas", form::schemas_by_name, applicator, d2019},
    {"items", form::schema_or_schemas, applicator, d4, d2019},
    {"items", form::schema, applicator, d2020},
    {"prefixItems", form::schemas, applicator, d2020},
    {"additionalItems", form::schema_or_boolean, applicator, d4, d2019},
    {"contains", form::schema, applicator, d6},
    {"unevaluatedItems", form::schema, unevaluated, d2019},
    {"unevaluatedProperties", form::schema, unevaluated, d2019},

    {"type", form::types, validation},
    {"enum", form::distinct_values, validation, d4, d4},
    {"enum", form::array, validation, d6},
    {"const", form::anything, validation, d6},
    {"multipleOf", form::positive_number, validation},
    {"minimum", form::number, validation},
    {"maximum", form::number, validation},
    {"exclusiveMinimum", form::boolean, validation, d4, d4},
    {"exclusiveMinimum", form::number, validation, d6},
    {"exclusiveMaximum", form::boolean, validation, d4, d4},
    {"exclusiveMaximum", form::number, validation, d6},
    {"minLength", form::count, validation},
    {"maxLength", form::count, validation},
    {"pattern", form::regex, validation},
    {"minItems", form::count, validation},
    {"maxItems", form::count, validation},
    {"uniqueItems", form::boolean, validation},
    {"minContains", form::count, validation, d2019},
    {"maxContains", form::count, validation, d2019},
    {"minProperties", form::count, validation},
    {"maxProperties", form::count, validation},
    {"required", form::some_names, validation, d4, d4},
    {"required", form::names, validation, d6},
    {"dependentRequired", form::names_by_name, validation, d2019},

    {"format", form::string, format},
    {"title", form::string, meta_data},
    {"description", form::string, meta_data},
    {"default", form::anything, meta_data},
    {"examples", form::array, meta_data, d6},
    {"readOnly", form::boolean, meta_data, d7},
    {"writeOnly", form::boolean, meta_data, d7},
    {"deprecated", form::boolean, meta_data, d2019},
    {"contentEncoding", form::string, content, d7},
    {"contentMediaType", form::string, content, d7},
    {"contentSchema", form::schema, content, d2019},

    {"uniqueKeys", form::pointers, unique_keys},
    {"ordering", form::specifiers, ordering},
});

/// The name in lower case, without the marks that other naming styles put between words.
std::string folded(std::string_view name) {
    std::string result;
    for (char const c : name)
        if (!is_one_of(c, "_- "))
            result += to_lower(c);
    return result;
}

/// Whether one insertion, removal, change or swap makes one of the other.
bool is_one_edit_apart(std::string_view left, std::string_view right) {
    auto const same = static_cast<std::size_t>(std::ranges::mismatch(left, right).in1 - left.begin());
    left.remove_prefix(same);
    right.remove_prefix(same);
    if (left.empty() || right.empty())
        return left.size() + right.size() <= 1;
    bool const is_swap = left.size() > 1 && right.size() > 1 && left[0] == right[1] && left[1] == right[0] &&
                         left.substr(2) == right.substr(2);
    return is_swap || left.substr(1) == right || left == right.substr(1) || left.substr(1) == right.substr(1);
}

struct entry_index {
    entry_index() {
        for (keyword_entry const& entry : keyword_table) {
            std::uint32_t const number = names.add(entry.name);
            by_name.resize(names.size());
            by_name[number].push_back(&entry);
            if (entry.constrains())
                folded_constraints.emplace_back(folded(entry.name), entry.name);
        }
    }

    name_index names;
    std::vector<std::vector<keyword_entry const*>> by_name;
    std::vector<std::pair<std::string, std::string_view>> folded_constraints;
};

entry_index const& indexed_entries() {
    static entry_index const index;
    return index;
}

} // namespace

bool keyword_entry::constrains() const {
    return value == form::reference || (vocabulary & (core | meta_data | content)) == 0;
}

std::span<keyword_entry const> keyword_entries() {
    return keyword_table;
}

keyword_entry const* dialect_rules::find(std::string_view name) const {
    entry_index const& index = indexed_entries();
    if (std::uint32_t const number = index.names.find(name); number != name_index::absent)
        for (keyword_entry const* entry : index.by_name[number])
            if (entry->is_in(version) && (entry->vocabulary & (vocabularies | array_ext)) != 0)
                return entry;
    return nullptr;
}

std::string_view dialect_rules::name() const {
    if ((vocabularies & x_nullable) != 0)
        return "Swagger 2.0";
    return is_old_openapi() ? "OpenAPI 3.0" : name_of(version);
}

bool dialect_rules::is_annotation(keyword_entry const& entry) const {
    return (entry.vocabulary & (meta_data | content)) != 0 || entry.name == "$comment" ||
           (entry.vocabulary == format && (vocabularies & format_assertion) == 0);
}

dialect_rules rules_of(std::optional<dialect> named) {
    switch (named.value_or(dialect::draft2020_12)) {
    case dialect::draft4: return {d4};
    case dialect::draft6: return {d6};
    case dialect::draft7: return {d7};
    case dialect::draft2019_09: return {d2019};
    case dialect::openapi_3_0: return {d4, standard | old_openapi | nullable};
    default: return {d2020};
    }
}

bool is_keyword(std::string_view name) {
    return indexed_entries().names.find(name) != name_index::absent;
}

bool holds_data(std::string_view name) {
    return is_among(name, {"const", "enum", "default", "examples", "example"});
}

bool is_foreign_rule(std::string_view name) {
    return name.starts_with("x-kubernetes-") || is_among(name, {"bsonType", "instanceof", "typeof"}) ||
           is_among(name, {"formatMinimum", "formatMaximum", "formatExclusiveMinimum", "exclusiveRange"}) ||
           is_among(name,
                    {"formatExclusiveMaximum", "min", "max", "length", "divisibleBy", "regexp", "regex"}) ||
           is_among(name, {"patternRequired", "allRequired", "anyRequired", "oneRequired", "deepRequired"}) ||
           is_among(name, {"deepProperties", "optionalProperties", "propertyDependencies", "prohibited"}) ||
           is_among(name, {"unique", "uniqueItemProperties", "disallow", "extends"});
}

std::string_view name_of(draft version) {
    constexpr std::array<std::string_view, 5> names{"draft 4", "draft 6", "draft 7", "2019-09", "2020-12"};
    return names[static_cast<std::size_t>(version)];
}

std::string_view keyword_meant_by(std::string_view name) {
    constexpr std::size_t min_guessable_size = 4;
    std::string const written = folded(name);
    std::string_view meant;
    for (auto const& [candidate, keyword] : indexed_entries().folded_constraints) {
        if (candidate == written)
            return keyword;
        if (candidate.size() >= min_guessable_size && is_one_edit_apart(candidate, written))
            meant = keyword;
    }
    return meant;
}

} // namespace sluice::detail
