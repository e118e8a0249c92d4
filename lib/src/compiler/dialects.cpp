#include "compiler/dialects.hpp"

#include <fmt/format.h>

#include "compiler/meta_schemas.hpp"
#include "compiler/openapi.hpp"
#include "compiler/uri.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr int max_meta_schema_chain = 16;

} // namespace

std::optional<dialect_rules> dialect_finder::of_api_description(document const& source) {
    if (openapi_version(source.root) != nullptr)
        return of_openapi(source);
    return is_swagger(source.root) && !options_ ? std::optional{swagger_rules} : std::nullopt;
}

dialect_rules dialect_finder::of_openapi(document const& source) {
    tree const& version = *openapi_version(source.root);
    resource whole{source.uri, &source.root, &source, {}};
    subschema_info const at{&whole, source.label + "#"};
    if (version.text == "3.0.0" || version.text == "3.0.1" || version.text == "3.0.2")
        return {draft::draft4, rules_of(dialect::openapi_3_0).vocabularies, true};
    if (version.text == "3" || version.text == "3.0" || version.text.starts_with("3.0."))
        return rules_of(dialect::openapi_3_0);
    if (!version.text.starts_with("3."))
        at.refuse(version, "/openapi", "only OpenAPI 3 is known, got " + in_quotes(version.text));
    dialect_rules const usual{draft::draft2020_12, vocabulary::standard};
    tree const* const declared = source.root.find("jsonSchemaDialect");
    return declared != nullptr ? named_by(*declared, at, 0).value_or(usual) : usual;
}

std::optional<dialect_rules> dialect_finder::named_by(tree const& member, subschema_info const& at,
                                                      int depth) {
    if (auto const known = known_dialect(member.text); known || is_any_dialect(member.text))
        return known;
    dialect_rules rules = rules_of(options_);
    auto const uri = resolve_uri(at.owner->source->uri, member.text);
    document const* const meta = uri ? documents_.find(uri->document) : nullptr;
    if (meta == nullptr && options_)
        return rules;
    if (meta == nullptr)
        at.refuse(
            member, "/" + member.name,
            fmt::format("{} is not a known dialect: those are drafts 4, 6, 7, 2019-09 and 2020-12; choose "
                        "one with --dialect, or pass the meta-schema with --ref",
                        quoted_uri(member.text)));
    resource described{meta->uri, &meta->root, meta, {}};
    subschema_info const inside{&described, meta->label + "#"};
    tree const* const base = meta->root.find("$schema");
    if (base != nullptr && base != &member && depth < max_meta_schema_chain)
        rules = named_by(*base, inside, depth + 1).value_or(rules);
    tree const* const vocabularies = meta->root.find("$vocabulary");
    if (vocabularies == nullptr || !vocabularies->is(kind::object) || rules.version < draft::draft2019_09)
        return rules;
    rules.vocabularies = vocabulary::core;
    for (tree const& listed : vocabularies->children) {
        if (known_vocabulary(listed.name) == 0 && listed.is_true())
            inside.refuse(listed, "/$vocabulary",
                          "the required vocabulary " + quoted_uri(listed.name) + " is unknown");
        rules.vocabularies |= known_vocabulary(listed.name);
    }
    return rules;
}

} // namespace sluice::detail
