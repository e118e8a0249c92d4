#include "compiler/dialects.hpp"

#include "compiler/lookups.hpp"
#include "compiler/meta_schemas.hpp"
#include "compiler/openapi.hpp"
#include "compiler/uri.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {

std::optional<dialect_rules> dialect_of_api(document_store& documents, document const& source) {
    tree const* const member = openapi_version(source.root);
    if (member == nullptr)
        return is_swagger(source.root) && !documents.options().dialect ? std::optional{swagger_rules}
                                                                       : std::nullopt;
    std::string const& version = member->text;
    if (is_among(version, {"3.0.0", "3.0.1", "3.0.2"}))
        return dialect_rules{draft::draft4, rules_of(dialect::openapi_3_0).vocabularies, true};
    if (version == "3" || version == "3.0" || version.starts_with("3.0."))
        return rules_of(dialect::openapi_3_0);
    if (!version.starts_with("3."))
        source.refuse(*member, "/openapi", "only OpenAPI 3 is known, got " + in_quotes(version));
    dialect_rules const usual{draft::draft2020_12, vocabulary::standard};
    tree const* const declared = source.root.find("jsonSchemaDialect");
    return declared != nullptr ? dialect_named_by(documents, source, "", *declared).value_or(usual) : usual;
}

std::optional<dialect_rules> dialect_named_by(document_store& documents, document const& source,
                                              std::string const& pointer, tree const& member, int depth) {
    constexpr int max_meta_schema_chain = 16;
    if (auto const known = known_dialect(member.text); known || is_any_dialect(member.text))
        return known;
    dialect_rules rules = rules_of(documents.options().dialect);
    auto const uri = resolve_uri(source.uri, member.text);
    document const* const meta = uri ? documents.find(uri->document) : nullptr;
    if (meta == nullptr && documents.options().dialect)
        return rules;
    if (meta == nullptr)
        source.refuse(member, pointer + segment_to(member),
                      quoted_uri(member.text) +
                          " is not a known dialect: those are drafts 4, 6, 7, 2019-09 and 2020-12; choose "
                          "one with --dialect, or pass the meta-schema with --ref");
    tree const* const base = meta->root.find("$schema");
    if (base != nullptr && base != &member && depth < max_meta_schema_chain)
        rules = dialect_named_by(documents, *meta, "", *base, depth + 1).value_or(rules);
    tree const* const vocabularies = typed_member(meta->root, "$vocabulary", kind::object);
    if (vocabularies == nullptr || rules.version < draft::draft2019_09)
        return rules;
    rules.vocabularies = vocabulary::core;
    for (tree const& listed : vocabularies->children) {
        if (known_vocabulary(listed.name) == 0 && listed.is_true())
            meta->refuse(listed, "/$vocabulary",
                         "the required vocabulary " + quoted_uri(listed.name) + " is unknown");
        rules.vocabularies |= known_vocabulary(listed.name);
    }
    return rules;
}

} // namespace sluice::detail
