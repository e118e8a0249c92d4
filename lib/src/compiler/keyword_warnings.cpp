#include "compiler/keyword_warnings.hpp"

#include <fmt/format.h>

#include "compiler/forms.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

/// Ajv's `errorMessage` and its like have a text for each keyword, so they look like schemas. The difference
/// is that their `type` holds a sentence, and not the name of a type.
bool holds_messages(tree const& member) {
    tree const* const type = member.find("type");
    bool const names_messages =
        member.name.starts_with("message") || member.name.find("Message") != std::string::npos;
    return names_messages && member.find("$ref") == nullptr &&
           (type == nullptr || (type->is(kind::string) && kinds_named(type->text, draft::draft2020_12) == 0));
}

/// The types that a bound applies to, if it is easily taken for another bound. Lengths on arrays and patterns
/// on numbers get no warning, since widely used schemas have them.
kind_set kinds_bounded_by(std::string_view keyword) {
    if (is_among(keyword, {"minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"}))
        return kind::number;
    if (is_among(keyword, {"minLength", "maxLength"}))
        return kind::string | kind::array;
    return is_among(keyword, {"minItems", "maxItems"}) ? kind::array : kind::any;
}

/// Why a keyword that is in its right dialect has no effect beside its neighbours. Empty if it has one.
std::string_view misplacement_of(tree const& member, tree const& schema) {
    auto const lacks = [&](std::string_view name) { return schema.find(name) == nullptr; };
    auto const sole_type = [&]() -> std::string_view {
        tree const* const type = typed_member(schema, "type", kind::string);
        return type != nullptr ? type->text : std::string_view{};
    };
    if (is_among(member.name, {"then", "else"}) && lacks("if"))
        return R"(has no effect without "if")";
    if (is_among(member.name, {"minContains", "maxContains"}) && lacks("contains"))
        return R"(has no effect without "contains")";
    if (member.name == "properties" && !member.children.empty() && sole_type() == "array" && lacks("items"))
        return R"(has no effect on an array; to describe its items, put it under "items")";
    if (member.name == "items" && sole_type() == "object" && lacks("properties"))
        return R"(has no effect on an object; if the data is an array, write "type": "array")";
    kind_set const bounded = kinds_bounded_by(member.name);
    if (bounded != kind::any && !sole_type().empty() &&
        (kinds_named(sole_type(), draft::draft2020_12) & bounded) == 0)
        return R"(has no effect on this "type"; "minimum" and "maximum" bound a number, "minLength" and )"
               R"("maxLength" a string, and "minItems" and "maxItems" an array)";
    if (tree const* const inner = member.name == "properties" ? member.find("additionalProperties") : nullptr;
        inner != nullptr && inner->is(kind::boolean) && !inner->is_true() && lacks("additionalProperties"))
        return R"(holds "additionalProperties", which there only forbids a member of that name; move it one level up)";
    return {};
}

std::string nullable_advice(std::string_view name, dialect_rules rules) {
    if (rules.is_old_openapi())
        return fmt::format(R"(is ignored in {}; write "{}")", rules.name(), rules.nullable_keyword());
    if (name == "x-nullable")
        return R"(is ignored outside Swagger 2.0; add "null" to "type")";
    return R"(is ignored outside OpenAPI 3.0; add "null" to "type", or pass --dialect openapi-3.0 for a )"
           "schema that names no dialect";
}

} // namespace

void schema_member::warn(warning_kind kind, std::string_view text) const {
    warnings.add(kind, member, member.name, diagnostic(fmt::format("{} {}", in_quotes(member.name), text)));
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
        if (schema.find("prefixItems") != nullptr && rules.version == draft::draft2020_12)
            given.warn(warning_kind::idle_additional_items,
                       "has no effect in 2020-12; after prefixItems, write \"items\"");
        else if (typed_member(schema, "items", kind::array) == nullptr)
            given.warn(warning_kind::idle_additional_items,
                       "has no effect, because \"items\" is not an array of schemas");
    } else if (schema.find(member.name) != &member) {
        given.warn(warning_kind::repeated_keyword, "is given twice; only the last one counts");
    } else if (std::string_view const error = misplacement_of(member, schema); !error.empty()) {
        given.warn(warning_kind::misplaced_keyword, error);
    } else if (is_nullable && member.is_true() && schema.find("type") == nullptr) {
        auto const has = [&](char const* name) { return schema.find(name) != nullptr; };
        if (!rules.has_untyped_nullable && (has("allOf") || has("anyOf") || has("oneOf")))
            given.warn(warning_kind::nullable_without_type,
                       "has no effect without \"type\" beside it, since OpenAPI 3.0.3");
    }
}

void warn_if_meant_as_keyword(schema_member const& given) {
    std::string const& name = given.member.name;
    dialect_rules const rules = given.at.owner->rules;
    if (is_among(name, {"nullable", "x-nullable"})) {
        if (given.member.is_true())
            given.warn(warning_kind::nullable_outside_openapi, nullable_advice(name, rules));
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
    if (name.starts_with("x-") || holds_data(name) || is_among(name, {"$defs", "contentSchema"}) ||
        holds_messages(given.member) || given.at.owner->rules.find(name) != nullptr)
        return;
    // Foreign and misspelled keywords have their own warnings.
    if (looks_like_schema(given.member) && !is_foreign_rule(name) && keyword_meant_by(name).empty())
        given.warn(warning_kind::stray_subschema, "is not a keyword, so the schema under it is ignored; if "
                                                  "it is a member of the data, put it under \"properties\"");
}

void warn_of_foreign_lexeme(schema_member const& given, std::string_view lexeme) {
    bool const is_posix = lexeme.starts_with("[:");
    char const* const reading =
        is_posix ? "Go reads that POSIX class; other validators may read it as a list of characters"
                 : "Python and Go mean it; other validators may refuse it";
    given.warnings.add(is_posix ? warning_kind::posix_class : warning_kind::foreign_pattern, given.member,
                       lexeme,
                       given.diagnostic(shortened(lexeme) + " is not ECMA-262, and is read as " + reading));
}

} // namespace sluice::detail
