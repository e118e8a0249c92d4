#include <sluice/builder.hpp>

#include "compiler/keywords.hpp"
#include "support/files.hpp"
#include "support/replay.hpp"

using namespace testing;

namespace {

std::string warnings(std::string_view schema) {
    std::string all;
    sluice::compile(schema, {.on_warning = [&](std::string const& warning) { all += warning + "\n"; }});
    return all;
}

/// A malformed annotation is only warned of.
bool is_well_formed(std::string const& schema, sluice::dialect draft) {
    try {
        bool is_malformed = false;
        sluice::compile(schema, {.dialect = draft, .on_warning = [&](std::string const& warning) {
                                     is_malformed =
                                         is_malformed || warning.find("must ") != std::string::npos;
                                 }});
        return !is_malformed;
    } catch (sluice::schema_error const&) {
        return false;
    }
}

} // namespace

TEST_CASE("a bad schema is refused with its place and cause") {
    CHECK_THROWS_WITH(sluice::compile("{\"properties\": {\n  \"a\": {\"minimum\": \"1\"}}}"),
                      R"(schema:2:20: #/properties/a/minimum: must be a number, got "1")");
    CHECK_THROWS_WITH(sluice::compile("{\"type\": 1 2}"), has("schema:1:12: the schema is not JSON"));
    CHECK_THROWS_WITH(sluice::compile(R"({"pattern": "("})"), has("#/pattern"));
    CHECK_THROWS_WITH(sluice::compile(R"({"$ref": "#/$defs/none"})"), has("points to nothing"));
    CHECK_THROWS_WITH(sluice::compile(R"({"$ref": "https://example.org/x"})"),
                      has("\"https://example.org/x\"") && has("--ref"));
    CHECK_THROWS_WITH(sluice::compile(R"({"$schema": "http://json-schema.org/draft-03/schema#"})"),
                      has("not a known dialect"));
    for (
        auto const* const cycle :
        {R"({"$ref": "#"})", R"({"anyOf": [true, {"not": {"$ref": "#"}}]})",
         R"({"items": {"$ref": "#/$defs/a"}, "$defs": {"a": {"$ref": "#/$defs/b"}, "b": {"$ref": "#/$defs/a"}}})"})
        CHECK_THROWS_WITH(sluice::compile(cycle), has("without consuming any input"));
}

TEST_CASE("a schema without $schema is read as the newest draft that fits") {
    CHECK_FALSE(accepts(sluice::compile(R"({"items": [{"type": "string"}], "unevaluatedItems": false})"),
                        R"(["a", 1])"));
    CHECK_FALSE(accepts(sluice::compile(R"({"minimum": 1, "exclusiveMinimum": true})"), "1"));
    CHECK_THROWS_WITH(sluice::compile(R"({"prefixItems": 5})"), has("#/prefixItems"));
    CHECK_THROWS_WITH(sluice::compile(R"({"items": [true]})", {.dialect = sluice::dialect::draft2020_12}),
                      has("older draft"));
}

TEST_CASE("probable mistakes get a warning") {
    CHECK_THAT(warnings(R"({"uniqueitems": true})"), has(R"(did you mean "uniqueItems"?)"));
    CHECK_THAT(warnings(R"({"items": {"min_items": 1}})"), has("#/items/min_items") && has("\"minItems\""));
    CHECK_THAT(warnings(R"({"requierd": []})"), has("\"required\""));
    CHECK_THAT(warnings(R"({"items": {}, "additionalItems": false})"), has("has no effect"));
    CHECK_THAT(warnings(R"({"$schema": "https://json-schema.org/draft-07/schema", "prefixItems": [true]})"),
               has("draft 7"));
    CHECK(warnings(R"({"x-type": 1, "markdownDescription": "", "properties": {"minitems": false}})").empty());
}

TEST_CASE("a schema that checks less than it seems to gets a warning") {
    CHECK_THAT(warnings(R"({"title": "t", "$defs": {"a/b": {}, "c": {}}})"), has("#/$defs/a~1b, #/$defs/c"));
    CHECK_THAT(warnings(R"({"components": {"schemas": {"A": {}}}})"), has("#/components/schemas/A"));
    CHECK_THAT(warnings(R"({"name": "data"})"), has("constrains nothing"));
    CHECK_THAT(warnings(R"({"type": "string", "nullable": true})"), has("--dialect openapi-3.0"));
}

TEST_CASE("warnings take one line for each kind") {
    std::string const all = warnings(
        R"({"$schema": "http://json-schema.org/draft-07/schema", "uniqueitems": 1, "minItems": 1, "items": [)"
        "\n" +
        repeated(R"({"$ref": "#", "type": "null", "minimum": 1},)", 141) + "{}]}");
    CHECK(std::ranges::count(all, '\n') == 2);
    CHECK_THAT(all,
               has("schema:2:23: #/items/0/type: ") && has(R"((the first of 282 like it; also "minimum"))"));
}

TEST_CASE("patterns may be spelled as in Python and Go") {
    std::string const text = R"x({"pattern": "(?i)^se\\Z", "patternProperties": {"(?P<a>x)": false}})x";
    CHECK_THAT(warnings(text), has("#/pattern: (?i) is not ECMA-262") && has("2 like it"));
    CHECK(accepts(sluice::compile(text), R"("SE")"));
    CHECK_FALSE(accepts(sluice::compile(text), R"("SEK")"));
    CHECK_FALSE(accepts(sluice::compile(text), R"({"x": 1})"));
    CHECK_FALSE(accepts(sluice::compile(R"({"format": "regex"})", {.assert_formats = true}), R"x("(?i)a")x"));
}

TEST_CASE("a message gives the schema's own bound, words and cause") {
    for (auto const& [rules, value] : {std::pair{R"("minItems")", "[]"},
                                       {R"("minLength")", R"("")"},
                                       {R"("minProperties")", "{}"},
                                       {R"("contains": {}, "minContains")", "[1]"}})
        for (std::string const bound : {"1e30", "10000000000000000000", "9999999999999999999"})
            CHECK_THAT(errors("{" + std::string{rules} + ": " + bound + "}", value),
                       has("at least " + bound + " "));
    CHECK_THAT(errors(R"({"propertyNames": {"minLength": 1e30}})", R"({"a": 1})"),
               has("at least 1e30 characters"));

    sluice::schema const ordered = sluice::compile(
        sluice::array(sluice::object()).ordered_by("/a", sluice::direction::ascending, "sort them"));
    for (auto const* const items : {"[{}]", R"([{"a": null}])", R"([{"a": 1}, {"a": "x"}])"})
        CHECK(sluice::validate(ordered, items).errors.at(0).message == "sort them");

    CHECK_THAT(errors(sluice::compile(R"({"format": "date-time"})", {.assert_formats = true}),
                      R"("2024-01-02T03:04:05")"),
               has("zone"));
}

TEST_CASE("array-ext keywords hold in every dialect") {
    std::string const draft7 = R"({"$schema": "http://json-schema.org/draft-07/schema#", )";
    CHECK_FALSE(accepts(sluice::compile(draft7 + R"("uniqueKeys": ["/a"]})"), "[{}, {}]"));
    CHECK_THAT(warnings(draft7 + R"("ordering": 3})"), has("is ignored"));
    CHECK_THROWS_AS(sluice::compile(R"({"ordering": 3})"), sluice::schema_error);
    CHECK_THROWS_AS(
        sluice::compile(
            R"({"$schema": "https://gregsdennis.github.io/json-everything/meta/unique-keys", "uniqueKeys": []})"),
        sluice::schema_error);
    sluice::schema const meta =
        sluice::compile(R"({"$ref": "https://json-everything.net/meta/vocab/array-ext"})");
    CHECK(accepts(meta, R"({"uniqueKeys": ["/a"], "ordering": [{"by": ""}]})"));
    CHECK_FALSE(accepts(meta, R"({"ordering": [{"by": "a"}]})"));
}

TEST_CASE("the meta-schemas accept what the compiler accepts") {
    using sluice::dialect;
    for (auto const& [uri, draft] : {std::pair{"http://json-schema.org/draft-04/schema#", dialect::draft4},
                                     {"https://json-schema.org/draft-07/schema", dialect::draft7},
                                     {"http://json-schema.org/draft/2019-09/schema#", dialect::draft2019_09},
                                     {"https://json-everything.net/meta/array-ext", dialect::draft2020_12}}) {
        sluice::schema const meta = sluice::compile(std::string{R"({"$ref": ")"} + uri + "\"}");
        for (auto const& entry : sluice::detail::keyword_entries()) {
            bool const is_extension = (entry.vocabulary & sluice::detail::vocabulary::array_ext) != 0;
            if (!entry.is_in(sluice::detail::rules_of(draft).version) ||
                entry.value == sluice::detail::form::reference || entry.name == "$schema" ||
                (is_extension && draft != dialect::draft2020_12))
                continue;
            for (auto const* const value :
                 {"true", "0", "-1.5", R"("null")", R"("9#x")", "[]", R"(["/a"])", R"(["null", "null"])",
                  "[{}]", "{}", R"({"a": ["b"]})", R"({"a": {"type": 1}})", R"([{"by": ""}])"}) {
                std::string const schema = "{\"" + std::string{entry.name} + "\": " + value + "}";
                CAPTURE(uri, schema);
                CHECK(sluice::validate(meta, schema).valid() == is_well_formed(schema, draft));
            }
        }
    }
}

TEST_CASE("references reach files, folders and a resolver") {
    scratch const folder;
    folder.write("parts/small number.json", "\xEF\xBB\xBF{\"maximum\": 9}");
    folder.write("elsewhere/even.json", R"({"$id": "urn:even", "multipleOf": 2})");
    folder.write("web/positive.json", R"({"minimum": 1})");
    auto const main = folder.write("main.json", R"({"$id": "https://example.org/main.json", "allOf": [
        {"$ref": "parts/small number.json"}, {"$ref": "urn:even"}, {"$ref": "https://example.com/v1/positive.json"}, {"$ref": "db:not-four"}]})");
    sluice::schema const rules = sluice::compile_file(
        main, {.ref_files = {folder.path() / "elsewhere/even.json"},
               .ref_directories = {{"https://example.com/v1/", folder.path() / "web"}},
               .resolver = [](std::string const& uri) {
                   return uri == "db:not-four" ? std::optional{R"({"not": {"const": 4}})"} : std::nullopt;
               }});
    CHECK(replay(rules, "2\n10\n3\n0\n4\n", ndjson).valid == std::vector<std::string>{"2"});
    CHECK(sluice::validate(rules, "10").errors.at(0).schema_location == "parts/small number.json#/maximum");

    CHECK_THROWS_AS(
        sluice::compile(R"({"$ref": "file://)" + folder.path().string() + "/web/positive.json\"}"),
        sluice::schema_error);
    CHECK_THROWS_AS(sluice::compile(R"({"$ref": "urn:x/%2e%2e/web/positive.json"})",
                                    {.ref_directories = {{"urn:x/", folder.path() / "parts"}}}),
                    sluice::schema_error);
}
