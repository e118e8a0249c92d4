#include "compiler/forms.hpp"

#include <algorithm>
#include <set>

#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

template <class Test>
bool is_all(kind_set container, tree const& value, Test test) {
    return value.is(container) && std::ranges::all_of(value.children, test);
}

bool is_distinct_list(tree const& value) {
    std::set<digest> seen;
    return is_all(kind::array, value, [&](tree const& item) { return seen.insert(item.hash()).second; });
}

bool is_names(tree const& value) {
    return is_distinct_list(value) &&
           is_all(kind::array, value, [](tree const& name) { return name.is(kind::string); });
}

bool is_types(tree const& value, draft version) {
    auto const is_type = [&](tree const& name) {
        return name.is(kind::string) && kinds_named(name.text, version) != 0;
    };
    return is_type(value) ||
           (is_names(value) && !value.children.empty() && is_all(kind::array, value, is_type));
}

bool is_anchor(tree const& value, std::string_view first_marks, std::string_view marks) {
    return value.is(kind::string) && !value.text.empty() &&
           (is_letter(value.text.front()) || is_one_of(value.text.front(), first_marks)) &&
           std::ranges::all_of(value.text, [&](char c) { return is_alphanumeric(c) || is_one_of(c, marks); });
}

bool is_pointer(tree const& value) {
    return value.is(kind::string) && is_json_pointer(value.text);
}

bool is_specifier_member(tree const& member) {
    if (member.name == "by")
        return is_pointer(member);
    if (member.name == "direction")
        return member.is(kind::string) && is_among(member.text, {"asc", "desc"});
    return (member.name == "culture" && member.is(kind::string)) ||
           (member.name == "ignoreCase" && member.is(kind::boolean));
}

bool is_specifier(tree const& value) {
    return value.find("by") != nullptr && is_all(kind::object, value, is_specifier_member);
}

struct form_rule {
    bool is_met;
    std::string_view description;
    std::string_view schema;
};

/// Each form three ways: as a test, in words, and as a schema.
form_rule rule_of(form shape, tree const& value, draft version) { // NOLINT(*-cognitive-complexity)
    bool const has_children = !value.children.empty();
    bool const is_old = version == draft::draft4;
    switch (shape) {
    case form::anything: return {true, "", "{}"};
    case form::boolean: return {value.is(kind::boolean), "true or false", R"({"type":"boolean"})"};
    case form::string:
    case form::regex:
    case form::reference: return {value.is(kind::string), "a string", R"({"type":"string"})"};
    case form::number: return {value.is(kind::number), "a number", R"({"type":"number"})"};
    case form::positive_number:
        return {value.is(kind::number) && value.number > decimal{}, "a number above 0",
                R"({"type":"number","not":{"maximum":0}})"};
    case form::count:
        return {value.is(kinds_named("integer", version)) && !value.number.negative,
                "an integer of at least 0", R"({"type":"integer","minimum":0})"};
    case form::array: return {value.is(kind::array), "an array", R"({"type":"array"})"};
    case form::distinct_values:
        return {has_children && is_distinct_list(value), "a non-empty array of distinct values",
                R"({"type":"array","minItems":1,"uniqueItems":true})"};
    case form::types:
        return {is_types(value, version),
                "null, boolean, integer, number, string, array or object, as a string or an array of "
                "distinct ones",
                R"({"anyOf":[{"enum":["null","boolean","integer","number","string","array","object"]},)"
                R"({"type":"array","minItems":1,"uniqueItems":true,)"
                R"("items":{"enum":["null","boolean","integer","number","string","array","object"]}}]})"};
    case form::names: return {is_names(value), "an array of distinct strings", "NAMES"};
    case form::some_names:
        return {has_children && is_names(value), "a non-empty array of distinct strings",
                R"({"allOf":[NAMES],"minItems":1})"};
    case form::names_by_name:
        return {is_all(kind::object, value, is_names), "an object of arrays of distinct strings",
                R"({"type":"object","additionalProperties":NAMES})"};
    case form::identifier:
        return {value.is(kind::string) &&
                    std::min(value.text.find('#'), value.text.size()) + 1 >= value.text.size(),
                "a URI without a fragment", R"({"type":"string","not":{"pattern":"#[^]"}})"};
    case form::anchor:
        return {is_anchor(value, "_", "-._"), "a name of letters, digits, '-', '.' and '_'",
                R"({"type":"string","pattern":"^[A-Za-z_][\\w.-]*$"})"};
    case form::old_anchor:
        return {is_anchor(value, "", "-._:"), "a name of letters, digits, '-', '.', ':' and '_'",
                R"({"type":"string","pattern":"^[A-Za-z][\\w.:-]*$"})"};
    case form::vocabularies:
        return {is_all(kind::object, value, [](tree const& needed) { return needed.is(kind::boolean); }),
                "an object of booleans", R"({"type":"object","additionalProperties":{"type":"boolean"}})"};
    case form::schema:
        return {value.is(is_old ? kind::object : kind::object | kind::boolean),
                is_old ? "a schema (an object)" : "a schema (an object or a boolean)", "SELF"};
    case form::schema_or_boolean:
        return {value.is(kind::object | kind::boolean), "a schema or a boolean",
                R"({"anyOf":[SELF,{"type":"boolean"}]})"};
    case form::schemas:
        return {value.is(kind::array) && has_children, "a non-empty array of schemas",
                R"({"type":"array","minItems":1,"items":SELF})"};
    case form::schema_or_schemas:
        return {rule_of(value.is(kind::array) ? form::schemas : form::schema, value, version).is_met,
                "a schema or a non-empty array of schemas",
                R"({"anyOf":[SELF,{"type":"array","minItems":1,"items":SELF}]})"};
    case form::schemas_by_name:
    case form::schemas_by_regex:
        return {value.is(kind::object), "an object of schemas",
                R"({"type":"object","additionalProperties":SELF})"};
    case form::dependencies:
        return {is_all(kind::object, value,
                       [](tree const& rule) { return !rule.is(kind::array) || is_names(rule); }),
                "an object of schemas and arrays of distinct strings",
                R"({"type":"object","additionalProperties":{"anyOf":[SELF,NAMES]}})"};
    case form::pointers:
        return {has_children && is_all(kind::array, value, is_pointer),
                R"(a non-empty array of JSON Pointers, such as ["/id"])",
                R"({"type":"array","minItems":1,"items":POINTER})"};
    case form::specifiers: break;
    }
    return {
        has_children && is_all(kind::array, value, is_specifier),
        R"(a non-empty array of objects with "by" (a JSON Pointer) and perhaps "direction" ("asc" or "desc"), )"
        R"("culture" (a string) and "ignoreCase" (a boolean))",
        R"({"type":"array","minItems":1,"items":{"type":"object","required":["by"],"additionalProperties":false,)"
        R"("properties":{"by":POINTER,"direction":{"enum":["asc","desc"]},"culture":{"type":"string"},)"
        R"("ignoreCase":{"type":"boolean"}}}})"};
}

} // namespace

std::optional<std::string> form_error(form shape, tree const& value, draft version) {
    form_rule const rule = rule_of(shape, value, version);
    if (rule.is_met)
        return std::nullopt;
    auto const is_null = [](tree const& name) { return name.is(kind::null); };
    bool const lacks_quotes =
        shape == form::types && (is_null(value) || std::ranges::any_of(value.children, is_null));
    return "must be " + std::string{rule.description} + ", got " + shortened(value.to_json()) +
           (lacks_quotes ? "; write \"null\" in quotes" : "");
}

bool looks_like_schema(tree const& value) {
    auto const is_rule = [](tree const& member) {
        return is_keyword(member.name) &&
               std::ranges::any_of(keyword_entries(), [&](keyword_entry const& entry) {
                   return entry.name == member.name && entry.constrains() &&
                          entry.vocabulary != vocabulary::format &&
                          rule_of(entry.value, member, entry.last).is_met;
               });
    };
    return value.is(kind::object) && std::ranges::any_of(value.children, is_rule);
}

std::string_view form_schema(form shape, draft version) {
    return rule_of(shape, {}, version).schema;
}

void for_each_subschema(form shape, tree const& value,
                        std::function<void(tree const&, std::string const& pointer)> const& visit) {
    if (!holds_subschemas(shape))
        return;
    if (shape <= form::schema_or_schemas && !value.is(kind::array))
        return visit(value, {});
    for (tree const& child : value.children)
        if (shape != form::dependencies || !child.is(kind::array))
            visit(child, segment_to(value, child));
}

kind_set kinds_named(std::string_view name, draft version) {
    if (name == "integer" && version == draft::draft4)
        return kind::plain_integer;
    auto const* const found = std::ranges::find(type_names, name, &type_name::name);
    return found == type_names.end() ? kind::none : found->kinds;
}

} // namespace sluice::detail
