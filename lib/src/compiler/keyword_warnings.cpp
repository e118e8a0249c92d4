#include "compiler/keyword_warnings.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "compiler/forms.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Ajv's `errorMessage` and its like have a text for each keyword, so they look like schemas. A text for
/// `type` is no type's name.
bool holds_messages(tree const& member) {
    tree const* const type = member.find("type");
    bool const names_messages =
        member.name.starts_with("message") || member.name.find("Message") != std::string::npos;
    return names_messages && member.find("$ref") == nullptr &&
           (type == nullptr || (type->is(kind::string) && kinds_named(type->text, draft::draft2020_12) == 0));
}

bool has_only_type(tree const& schema, std::string_view name) {
    tree const* const type = schema.find("type");
    return type != nullptr && type->is(kind::string) && type->text == name;
}

/// Whether the keyword is a bound that is easily taken for another, on a type that it cannot apply to.
/// Lengths on arrays and patterns on numbers are let be, since widely used schemas have them.
bool bounds_another_type(std::string_view keyword, tree const& schema) {
    auto const bounds = [&](auto... names) { return ((keyword == names) || ...); };
    kind_set const fitting = bounds("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum")
                                 ? kind::number
                             : bounds("minItems", "maxItems")   ? kind::array
                             : bounds("minLength", "maxLength") ? kind::string | kind::array
                                                                : kind::any;
    tree const* const type = fitting != kind::any ? schema.find("type") : nullptr;
    return type != nullptr && type->is(kind::string) &&
           (kinds_named(type->text, draft::draft2020_12) & fitting) == 0;
}

/// Why a keyword that is in its right dialect has no effect beside its neighbours. Empty if it has one.
std::string_view misplacement_of(tree const& member, tree const& schema) {
    auto const lacks = [&](std::string_view name) { return schema.find(name) == nullptr; };
    if ((member.name == "then" || member.name == "else") && lacks("if"))
        return R"(has no effect without "if")";
    if ((member.name == "minContains" || member.name == "maxContains") && lacks("contains"))
        return R"(has no effect without "contains")";
    if (member.name == "properties" && !member.children.empty() && has_only_type(schema, "array") &&
        lacks("items"))
        return R"(has no effect on an array; to describe its items, put it under "items")";
    if (member.name == "items" && has_only_type(schema, "object") && lacks("properties"))
        return R"(has no effect on an object; if the data is an array, write "type": "array")";
    if (bounds_another_type(member.name, schema))
        return R"(has no effect on this "type"; "minimum" and "maximum" bound a number, "minLength" and )"
               R"("maxLength" a string, and "minItems" and "maxItems" an array)";
    if (tree const* const inner = member.name == "properties" ? member.find("additionalProperties") : nullptr;
        inner != nullptr && inner->is(kind::boolean) && !inner->is_true() && lacks("additionalProperties"))
        return R"(holds "additionalProperties", which there only forbids a member of that name; move it one level up)";
    return {};
}

} // namespace

void schema_member::warn(warning_kind kind, std::string_view text) const {
    warnings.add(kind, member, member.name,
                 at.diagnostic(member, step_to(member), fmt::format("{} {}", in_quotes(member.name), text)));
}

void warn_if_idle(schema_member const& given) {
    tree const& schema = given.schema;
    tree const& member = given.member;
    dialect_rules const rules = given.at.owner->rules;
    bool const is_nullable = member.name == rules.nullable_keyword();
    if (is_hidden_by_ref(schema, member, rules)) {
        given.warn(warning_kind::ignored_beside_ref,
                   fmt::format("is ignored beside $ref in {}; {}", rules.name(),
                               is_nullable ? "put it beside the target's \"type\"" : "put both in an allOf"));
    } else if (member.name == "additionalItems") {
        tree const* const items = schema.find("items");
        if (schema.find("prefixItems") != nullptr && rules.version == draft::draft2020_12)
            given.warn(warning_kind::idle_additional_items,
                       "has no effect in 2020-12; after prefixItems, write \"items\"");
        else if (items == nullptr || !items->is(kind::array))
            given.warn(warning_kind::idle_additional_items,
                       "has no effect, because \"items\" is not an array of schemas");
    } else if (schema.find(member.name) != &member) {
        given.warn(warning_kind::repeated_keyword, "is given twice; only the last one counts");
    } else if (std::string_view const error = misplacement_of(member, schema); !error.empty()) {
        given.warn(warning_kind::misplaced_keyword, error);
    } else if (is_nullable && member.is_true() && schema.find("type") == nullptr) {
        if (!rules.has_untyped_nullable &&
            std::ranges::any_of(std::array{"allOf", "anyOf", "oneOf"},
                                [&](char const* name) { return schema.find(name) != nullptr; }))
            given.warn(warning_kind::nullable_without_type,
                       "has no effect without \"type\" beside it, since OpenAPI 3.0.3");
    }
}

void warn_if_meant_as_keyword(schema_member const& given) {
    std::string const& name = given.member.name;
    dialect_rules const rules = given.at.owner->rules;
    if (name == "nullable" || name == "x-nullable") {
        if (given.member.is_true())
            given.warn(warning_kind::nullable_outside_openapi,
                       rules.is_old_openapi() ? fmt::format("is ignored in {}; write \"{}\"", rules.name(),
                                                            rules.nullable_keyword())
                       : name == "x-nullable"
                           ? "is ignored outside Swagger 2.0; add \"null\" to \"type\""
                           : "is ignored outside OpenAPI 3.0; add \"null\" to \"type\", or pass --dialect "
                             "openapi-3.0 for a schema that names no dialect");
    } else if (is_foreign_rule(name)) {
        given.warn(warning_kind::foreign_rule, "belongs to another dialect, and is not checked");
    } else if (std::string_view const meant = name.starts_with("x-") ? "" : keyword_meant_by(name);
               !meant.empty() && meant == name) {
        given.warn(warning_kind::keyword_of_other_dialect,
                   fmt::format("is ignored, because it is not a keyword of this dialect ({})", rules.name()));
    } else if (!meant.empty()) {
        given.warn(warning_kind::misspelled_keyword,
                   fmt::format("is not a keyword, and is ignored; did you mean \"{}\"?", meant));
    }
}

void warn_if_stray_subschema(schema_member const& given) {
    std::string const& name = given.member.name;
    bool const is_no_rule =
        name.starts_with("x-") || holds_data(name) || name == "$defs" || name == "contentSchema";
    if (!is_no_rule && !holds_messages(given.member) && given.at.owner->rules.find(name) == nullptr &&
        looks_like_schema(given.member) && !is_foreign_rule(name) &&
        keyword_meant_by(name).empty()) // Those have their own warnings.
        given.warn(
            warning_kind::stray_subschema,
            "is not a keyword, so the schema under it is ignored; if it is a member of the data, put it "
            "under \"properties\"");
}

void warn_of_foreign_spelling(schema_member const& given, std::string_view lexeme) {
    bool const is_posix = lexeme.starts_with("[:");
    given.warnings.add(
        is_posix ? warning_kind::posix_class : warning_kind::foreign_pattern, given.member, lexeme,
        given.at.diagnostic(given.member, step_to(given.member),
                            fmt::format("{} is not ECMA-262, and is read as {}", shortened(lexeme),
                                        is_posix
                                            ? "Go reads that POSIX class; other validators may read it as "
                                              "a list of characters"
                                            : "Python and Go mean it; other validators may refuse it")));
}

} // namespace sluice::detail
