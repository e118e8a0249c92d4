// OpenAPI, other meta-schemas, and schemas as their fields publish them.

#include <cstdlib>

#include "api/access.hpp"
#include "support/files.hpp"
#include "support/replay.hpp"
#include "support/suites.hpp"

using namespace testing;

namespace {

std::string api_document(std::string const& version, std::string const& components) {
    return "openapi: " + version + "\ninfo: {title: T}\ncomponents:\n  schemas: {" + components + "}\n";
}

sluice::schema component_a(std::string const& document) {
    return sluice::compile(document, {.base_uri = "#/components/schemas/A"});
}

} // namespace

TEST_CASE("OpenAPI 3.0 has nullable, boolean bounds and nothing beside $ref") {
    auto const takes = [](std::string const& schema, std::string const& value) {
        return accepts(
            component_a(api_document("3.0.3", "A: " + schema + ", S: {type: string}, Bad: {type: 5}")),
            value);
    };
    CHECK(takes("{type: string, nullable: true}", "null"));
    CHECK(takes("{type: string, nullable: true, enum: [a, null, a], required: []}", "null"));
    CHECK_FALSE(takes("{type: string, nullable: false}", "null"));
    CHECK_FALSE(takes("{type: string, nullable: true, enum: [a]}", "null"));
    CHECK_FALSE(takes("{nullable: true, allOf: [{$ref: '#/components/schemas/S'}]}", "null"));
    CHECK_FALSE(takes("{nullable: true, type: string, $ref: '#/components/schemas/S'}", "null"));
    CHECK(takes("{id: other, maxLength: 0, $ref: '#/components/schemas/S'}", R"("a")"));
    CHECK_FALSE(takes("{id: other, items: {$ref: '#/components/schemas/S'}}", "[1]"));
    CHECK_FALSE(takes("{minimum: 1, exclusiveMinimum: true, exclusiveMaximum: false}", "1"));
    CHECK_THROWS_WITH(takes("{exclusiveMinimum: 1}", "1"), has("must be true or false"));
    CHECK_THROWS_WITH(takes("{$ref: '#/components/schemas/Bad'}", "1"), has("#/components/schemas/Bad/type"));
    CHECK(accepts(sluice::compile("type: string\nnullable: true", {.dialect = sluice::dialect::openapi_3_0}),
                  "null"));

    scratch const folder;
    folder.write("more.yaml", "Name: {type: string, nullable: true}");
    auto const file = folder.write("api.yaml", api_document("3.0", "A: {$ref: 'more.yaml#/Name'}"));
    CHECK(accepts(
        sluice::compile_file(file.string() + "#/components/schemas/A", {.dialect = sluice::dialect::draft7}),
        "null"));
}

TEST_CASE("before OpenAPI 3.0.3, nullable needs no type") {
    for (std::string const group : {"allOf", "anyOf", "oneOf"}) {
        CAPTURE(group);
        std::string const components =
            "A: {nullable: true, not: {enum: [b]}, " + group + ": [{type: string, maxLength: 1}]}";
        sluice::schema const early = component_a(api_document("3.0.2", components));
        CHECK(accepts(early, "null"));
        CHECK(accepts(early, R"("a")"));
        CHECK_FALSE(accepts(early, R"("b")"));
        CHECK_FALSE(accepts(early, "1"));
        CHECK_THAT(errors(early, R"("ab")"), has("at most 1 character"));
        CHECK_FALSE(accepts(component_a(api_document("3.0.3", components)), "null"));
    }
}

TEST_CASE("OpenAPI 3.1 is 2020-12, or the dialect that it names") {
    std::string const others =
        ", I: {$id: 'urn:i', $defs: {n: {type: integer}}, items: {$ref: '#/$defs/n'}},"
        "N: {$anchor: n, type: integer}, Bad: {type: 5},"
        "Old: {$schema: 'http://json-schema.org/draft-07/schema#', items: [{type: integer}]}";
    for (std::string const schema :
         {"{$ref: 'urn:i'}", "{items: {$ref: '#n'}}", "{items: {$ref: '#/components/schemas/I/items'}}",
          "{$ref: '#/components/schemas/Old'}", "{prefixItems: [{type: integer, nullable: true}]}"}) {
        CAPTURE(schema);
        sluice::schema const rules = component_a(api_document("3.1.0", "A: " + schema + others));
        CHECK(accepts(rules, "[1]"));
        CHECK_FALSE(accepts(rules, "[null]"));
    }
    std::string const beside =
        api_document("3.1.1", "A: {$ref: '#/components/schemas/B', maximum: 0}, B: {}");
    CHECK_FALSE(accepts(
        component_a(beside + "jsonSchemaDialect: https://spec.openapis.org/oas/3.1/dialect/base"), "1"));
    CHECK(accepts(component_a(beside + "jsonSchemaDialect: http://json-schema.org/draft-07/schema"), "1"));
    CHECK_THROWS_WITH(component_a(beside + "jsonSchemaDialect: urn:none"), has("#/jsonSchemaDialect"));
    CHECK_THROWS_WITH(component_a(api_document("4.0.0", "A: {}")), has("only OpenAPI 3"));
}

TEST_CASE("only the schemas of an OpenAPI document validate") {
    std::string const shop = SLUICE_SOURCE_DIR "/datasets/shop.openapi.yaml";
    std::string const response = "#/paths/~1orders/get/responses/200";
    std::string const body = response + "/content/application~1json/schema";
    sluice::schema const order = sluice::compile_file(shop + "#/components/schemas/Order");
    CHECK(sluice::validate(order, read_file(SLUICE_SOURCE_DIR "/datasets/orders.ndjson"), ndjson).valid());
    CHECK_FALSE(accepts(order, "{}"));
    CHECK_FALSE(accepts(sluice::compile_file(shop + body), "[{}]"));
    for (auto const* const fragment : {"", "#", "#/components", "#/components/schemas"})
        CHECK_THROWS_WITH(sluice::compile_file(shop + fragment),
                          has("not a schema") && has("#/components/schemas/Order"));
    CHECK_THROWS_WITH(sluice::compile_file(shop + response), has(body));
    CHECK_THROWS_WITH(sluice::compile_file(shop + "#/info"), has("holds none"));
    CHECK_THROWS_WITH(sluice::compile_file(shop + "#order"), has("did you mean #/components/schemas/Order?"));
    CHECK_THROWS_WITH(sluice::compile(R"({"$ref": "shop.openapi.yaml"})",
                                      {.base_uri = "file://" SLUICE_SOURCE_DIR "/datasets/s"}),
                      has("not a schema"));
    CHECK_THROWS_WITH(sluice::compile("swagger: '2.0'\ndefinitions: {A: {}}"), has("#/definitions/A"));
    CHECK_FALSE(accepts(
        sluice::compile(api_document("3.0.0", "A: {type: string}") + "$ref: '#/components/schemas/A'"), "1"));
}

TEST_CASE("a discriminator names branches and changes no verdict") {
    sluice::schema const rules = component_a(api_document("3.0.3", R"(
        Cat: {required: [lives]}, Dog: {required: [tricks]},
        A: {dependencies: {a: {}}, allOf: [{}],
            oneOf: [{type: string}, {$ref: '#/components/schemas/Cat'}, {$ref: '#/components/schemas/Dog'}],
            discriminator: {propertyName: kind,
                            mapping: {puss: Cat, hound: '#/components/schemas/Dog', fish: 'none.yaml', odd: 1}}})"));
    auto const& root = *sluice::detail::access::inside(rules)->rules->root;
    REQUIRE(root.discriminator);
    CHECK(root.discriminator->property == "kind");
    std::string branches;
    for (auto const& [value, edge] : root.discriminator->branches)
        branches += value + "=" + root.edges.at(edge).target->location.substr(21) + " ";
    CHECK(branches == "Cat=Cat Dog=Dog hound=Dog puss=Cat ");
    CHECK(accepts(rules, R"({"kind": "hound", "lives": 9})"));
    CHECK_FALSE(accepts(rules, R"({"kind": "Cat", "lives": 9, "tricks": 1})"));
}

TEST_CASE("a meta-schema that leads to no known draft takes the chosen one") {
    std::string const rest = R"(", "minimum": 1, "exclusiveMinimum": true})";
    sluice::compile_options const old{
        .dialect = sluice::dialect::draft4, .resolver = [](std::string const& uri) {
            return uri == "urn:self" ? std::optional<std::string>{R"({"$schema": "urn:self"})"}
                                     : std::nullopt;
        }};
    for (std::string const uri : {"urn:absent", "urn:self"})
        CHECK_FALSE(accepts(sluice::compile(R"({"$schema": ")" + uri + rest, old), "1"));
    CHECK_THROWS_WITH(sluice::compile(R"({"$schema": "urn:absent)" + rest), has("--dialect"));
    for (std::string const end : {"/", "/#", "#/"})
        CHECK_FALSE(accepts(
            sluice::compile(R"({"$schema": "http://json-schema.org/draft-04/schema)" + end + rest), "1"));
}

TEST_CASE("published schemas accept their samples", "[suites]") {
    for (auto const* const name : {"cms-in-network", "cve5", "fhir-r4", "overture", "stac-item", "stripe"}) {
        CAPTURE(name);
        auto const folder = published(name);
        auto const set = sluice::detail::parse_tree(read_file(folder / "set.json"));
        sluice::schema const rules = published_schema(folder);
        CHECK(sluice::validate(rules, read_file(folder / set.find("sample")->text), automatic).valid());
        CHECK_FALSE(sluice::validate(rules, R"({"junk": 1})").valid());
        if (std::string_view{name} != "overture")
            continue;
        sluice::summary const totals =
            sluice::validate(rules, read_file(folder / "invalid.ndjson"), ndjson).summary;
        CHECK(totals.records == 116);
        CHECK(totals.invalid_records == 116);
    }
}

TEST_CASE("published Iglu schemas compile", "[suites]") {
    std::size_t count = 0;
    for (auto const& entry : std::filesystem::recursive_directory_iterator{published("iglu")}) {
        if (!entry.is_regular_file())
            continue;
        CAPTURE(entry.path().string());
        CHECK_FALSE(sluice::validate(sluice::compile_file(entry.path()), "[]").valid());
        ++count;
    }
    CHECK(count >= 2);
}
