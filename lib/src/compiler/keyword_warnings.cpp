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
    return member.name.find("essage") != std::string::npos && member.find("$ref") == nullptr &&
           (type == nullptr || (type->is(kind::string) && kinds_named(type->text, draft::draft2020_12) == 0));
}

} // namespace

void suspected_member::warn(warning_kind kind, std::string_view text) const {
    warnings.add(kind, member, member.name,
                 at.diagnostic(member, step_to(member), fmt::format("{} {}", in_quotes(member.name), text)));
}

void warn_if_idle(suspected_member const& suspect) {
    tree const& schema = suspect.schema;
    tree const& member = suspect.member;
    dialect_rules const rules = suspect.at.owner->rules;
    bool const is_nullable = member.name == rules.nullable_keyword();
    if (is_hidden_by_ref(schema, member, rules)) {
        suspect.warn(
            warning_kind::ignored_beside_ref,
            fmt::format("is ignored beside $ref in {}; {}", rules.name(),
                        is_nullable ? "put it beside the target's \"type\"" : "put both in an allOf"));
    } else if (member.name == "additionalItems") {
        tree const* const items = schema.find("items");
        if (schema.find("prefixItems") != nullptr && rules.version == draft::draft2020_12)
            suspect.warn(warning_kind::idle_additional_items,
                         "has no effect in 2020-12; after prefixItems, write \"items\"");
        else if (items == nullptr || !items->is(kind::array))
            suspect.warn(warning_kind::idle_additional_items,
                         "has no effect, because \"items\" is not an array of schemas");
    } else if (schema.find(member.name) != &member) {
        suspect.warn(warning_kind::repeated_keyword, "is given twice; only the last one counts");
    } else if (is_nullable && member.is_true() && schema.find("type") == nullptr) {
        if (!rules.has_untyped_nullable &&
            std::ranges::any_of(std::array{"allOf", "anyOf", "oneOf"},
                                [&](char const* name) { return schema.find(name) != nullptr; }))
            suspect.warn(warning_kind::nullable_without_type,
                         "has no effect without \"type\" beside it, since OpenAPI 3.0.3");
    }
}

void warn_if_meant_as_keyword(suspected_member const& suspect) {
    std::string const& name = suspect.member.name;
    dialect_rules const rules = suspect.at.owner->rules;
    if (name == "nullable" || name == "x-nullable") {
        if (suspect.member.is_true())
            suspect.warn(warning_kind::nullable_outside_openapi,
                         rules.is_old_openapi() ? fmt::format("is ignored in {}; write \"{}\"", rules.name(),
                                                              rules.nullable_keyword())
                         : name == "x-nullable"
                             ? "is ignored outside Swagger 2.0; add \"null\" to \"type\""
                             : "is ignored outside OpenAPI 3.0; add \"null\" to \"type\", or pass --dialect "
                               "openapi-3.0 for a schema that names no dialect");
    } else if (is_foreign_rule(name)) {
        suspect.warn(warning_kind::foreign_rule, "belongs to another dialect, and is not checked");
    } else if (std::string_view const meant = name.starts_with("x-") ? "" : keyword_meant_by(name);
               !meant.empty() && meant == name) {
        suspect.warn(
            warning_kind::keyword_of_other_dialect,
            fmt::format("is ignored, because it is not a keyword of this dialect ({})", rules.name()));
    } else if (!meant.empty()) {
        suspect.warn(warning_kind::misspelled_keyword,
                     fmt::format("is not a keyword, and is ignored; did you mean \"{}\"?", meant));
    }
}

void warn_if_stray_subschema(suspected_member const& suspect) {
    std::string const& name = suspect.member.name;
    bool const is_no_rule =
        name.starts_with("x-") || holds_data(name) || name == "$defs" || name == "contentSchema";
    if (!is_no_rule && !holds_messages(suspect.member) && suspect.at.owner->rules.find(name) == nullptr &&
        looks_like_schema(suspect.member) && !is_foreign_rule(name) &&
        keyword_meant_by(name).empty()) // Those have their own warnings.
        suspect.warn(
            warning_kind::stray_subschema,
            "is not a keyword, so the schema under it is ignored; if it is a member of the data, put it "
            "under \"properties\"");
}

void warn_of_foreign_spelling(suspected_member const& suspect, std::string_view spelling) {
    bool const is_posix = spelling.starts_with("[:");
    suspect.warnings.add(
        is_posix ? warning_kind::posix_class : warning_kind::foreign_pattern, suspect.member, spelling,
        suspect.at.diagnostic(suspect.member, step_to(suspect.member),
                              fmt::format("{} is not ECMA-262, and is read as {}", shortened(spelling),
                                          is_posix
                                              ? "Go reads that POSIX class; other validators may read it as "
                                                "a list of characters"
                                              : "Python and Go mean it; other validators may refuse it")));
}

} // namespace sluice::detail
