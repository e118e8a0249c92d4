#include "compiler/meta_schemas.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "compiler/forms.hpp"

namespace sluice::detail {
namespace {

using namespace vocabulary;

struct known_uri {
    std::string_view uri; ///< Without its scheme.
    dialect_rules rules;
};

constexpr auto dialects = std::to_array<known_uri>({
    {"json-schema.org/draft-04/schema", {draft::draft4, standard}},
    {"json-schema.org/draft-06/schema", {draft::draft6, standard}},
    {"json-schema.org/draft-07/schema", {draft::draft7, standard}},
    {"json-schema.org/draft/2019-09/schema", {draft::draft2019_09, standard}},
    {"json-schema.org/draft/2020-12/schema", {draft::draft2020_12, standard}},
    {"json-everything.net/meta/array-ext", {draft::draft2020_12, standard | array_ext}},
    {"gregsdennis.github.io/json-everything/meta/unique-keys", {draft::draft2020_12, standard | unique_keys}},
});

struct known_part {
    std::string_view name;
    vocabulary_set in_2019; ///< 0 if the draft has no vocabulary of that name.
    vocabulary_set in_2020;
};

constexpr auto standard_parts = std::to_array<known_part>({
    {"core", core, core},
    {"applicator", applicator | unevaluated, applicator},
    {"unevaluated", 0, unevaluated},
    {"validation", validation, validation},
    {"meta-data", meta_data, meta_data},
    {"format", format, 0},
    {"format-annotation", 0, format},
    {"format-assertion", 0, format | format_assertion},
    {"content", content, content},
});

std::string_view bare(std::string_view uri) {
    while (uri.ends_with('#') || uri.ends_with('/'))
        uri.remove_suffix(1);
    for (std::string_view const scheme : {"http://", "https://"})
        if (uri.starts_with(scheme))
            return uri.substr(scheme.size());
    return {};
}

/// `folder` is `vocab` for a vocabulary's own URI, and `meta` for its meta-schema's.
std::optional<dialect_rules> standard_part(std::string_view uri, std::string_view folder) {
    for (draft const version : {draft::draft2019_09, draft::draft2020_12}) {
        std::string const start = fmt::format("json-schema.org/draft/{}/{}/", name_of(version), folder);
        for (auto const& [name, in_2019, in_2020] : standard_parts) {
            vocabulary_set const vocabularies = version == draft::draft2019_09 ? in_2019 : in_2020;
            if (vocabularies != 0 && bare(uri) == start + std::string{name})
                return dialect_rules{version, vocabularies};
        }
    }
    return std::nullopt;
}

/// The members that make a meta-schema recursive, and extensible where its draft can say so.
std::pair<std::string_view, std::string_view> recursion_of(draft version) {
    switch (version) {
    case draft::draft4:
        return {
            R"("type":"object","dependencies":{"exclusiveMinimum":["minimum"],"exclusiveMaximum":["maximum"]})",
            R"({"$ref":"#"})"};
    case draft::draft2019_09:
        return {R"("type":["object","boolean"],"$recursiveAnchor":true)", R"({"$recursiveRef":"#"})"};
    case draft::draft2020_12:
        return {R"("type":["object","boolean"],"$dynamicAnchor":"meta")", R"({"$dynamicRef":"#meta"})"};
    default: return {R"("type":["object","boolean"])", R"({"$ref":"#"})"};
    }
}

/// The parts that other schemas refer to by name.
std::string shared_definitions(draft version) {
    bool const is_old = version == draft::draft4;
    auto const of = [&](form shape) { return form_schema(shape, version); };
    return fmt::format(R"("{0}":{{"{1}Integer":{2},"{1}IntegerDefault0":{2},"stringArray":{3},)"
                       R"("schemaArray":{4},"simpleTypes":{{"allOf":[{5}],"type":"string"}}}})",
                       version >= draft::draft2019_09 ? "$defs" : "definitions",
                       is_old ? "positive" : "nonNegative", of(form::count),
                       of(is_old ? form::some_names : form::names), of(form::schemas), of(form::types));
}

/// Boost's `replace_all` makes compiling a meta-schema 10% slower.
void replace_all(std::string& text, std::string_view word, std::string_view by) {
    for (auto at = text.find(word); at != std::string::npos; at = text.find(word, at + by.size()))
        text.replace(at, word.size(), by);
}

std::string generate(dialect_rules rules) {
    std::string properties;
    for (keyword_entry const& entry : keyword_entries())
        if (entry.is_in(rules.version) && (entry.vocabulary & rules.vocabularies) != 0)
            properties += fmt::format(R"({}"{}":{})", properties.empty() ? "" : ",", entry.name,
                                      form_schema(entry.value, rules.version));
    auto const [header, self] = recursion_of(rules.version);
    std::string text = fmt::format(R"({{"$schema":"https://{}",{},{},"properties":{{{}}}}})",
                                   dialects[static_cast<std::size_t>(rules.version)].uri, header,
                                   shared_definitions(rules.version), properties);
    replace_all(text, "SELF", self);
    replace_all(text, "NAMES", R"({"type":"array","uniqueItems":true,"items":{"type":"string"}})");
    replace_all(text, "POINTER", R"({"type":"string","pattern":"^(/([^~]|~[01])*)?$"})");
    return text;
}

/// The dialects whose meta-schemas can be generated from the table of keywords.
std::optional<dialect_rules> generated_dialect(std::string_view uri) {
    auto const* const found = std::ranges::find(dialects, bare(uri), &known_uri::uri);
    return found == dialects.end() ? std::nullopt : std::optional{found->rules};
}

bool is_openapi_uri(std::string_view uri, std::string_view folder) {
    return bare(uri).starts_with(fmt::format("spec.openapis.org/oas/3.1/{}/", folder)) ||
           bare(uri).starts_with(fmt::format("spec.openapis.org/oas/3.2/{}/", folder));
}

} // namespace

std::optional<dialect_rules> known_dialect(std::string_view uri) {
    if (bare(uri) == "iglucentral.com/schemas/com.snowplowanalytics.self-desc/schema/jsonschema/1-0-0")
        return dialect_rules{draft::draft4, standard};
    if (is_openapi_uri(uri, "dialect"))
        return dialect_rules{draft::draft2020_12, standard};
    return generated_dialect(uri);
}

vocabulary_set known_vocabulary(std::string_view uri) {
    if (is_openapi_uri(uri, "vocab")) // Its keywords only annotate.
        return core;
    if (bare(uri) == "docs.json-everything.net/schema/vocabs/array-ext")
        return array_ext;
    if (bare(uri) == "gregsdennis.github.io/json-everything/vocabs-unique-keys")
        return unique_keys;
    return standard_part(uri, "vocab").value_or(dialect_rules{{}, 0}).vocabularies;
}

std::optional<std::string> meta_schema_text(std::string_view uri) {
    std::optional<dialect_rules> rules = generated_dialect(uri);
    if (bare(uri) == "json-everything.net/meta/vocab/array-ext")
        rules = {draft::draft2020_12, array_ext};
    if (!rules)
        rules = standard_part(uri, "meta");
    return rules ? std::optional{generate(*rules)} : std::nullopt;
}

bool is_any_dialect(std::string_view uri) {
    return bare(uri) == "json-schema.org/schema";
}

} // namespace sluice::detail
