// A schema that checks less than its author thinks must say so, and a sound one must not.

#include "support/files.hpp"
#include "support/replay.hpp"

using namespace testing;

namespace {

std::string warnings_of(std::string const& schema, std::string const& fragment = {}) {
    scratch const folder;
    std::string all;
    sluice::compile_file(folder.write("s.json", schema).string() + fragment,
                         {.on_warning = [&](std::string const& warning) { all += warning + "\n"; }});
    return all;
}

struct api_description : scratch {
    api_description() {
        write("parts.json", R"({"Reply": {"description": "d",
            "content": {"application/json": {"schema": {"type": "integer"}}}}})");
    }

    [[nodiscard]] sluice::schema part(std::string const& description, std::string const& fragment) const {
        return sluice::compile_file(write("api.json", description).string() + fragment);
    }
};

} // namespace

TEST_CASE("warnings: a schema that constrains nothing") {
    for (std::string const schema :
         {R"({"title": "t", "description": "d"})", R"({"port": 80})", R"({"properties": {}})",
          R"({"properties": {"a": {"title": "t"}}, "required": []})", R"({"allOf": [{}, true]})",
          R"({"$ref": "#/$defs/a", "$defs": {"a": {"description": "d"}}})", R"({"format": "date"})",
          R"({"items": {"$ref": "#"}})", "{\"$comment\": \"c\", \"default\": {\"type\": \"string\"}}"}) {
        CAPTURE(schema);
        CHECK_THAT(warnings_of(schema), has("constrains nothing"));
    }
    CHECK_THAT(warnings_of(R"({"title": "t", "schema": {"type": "object"}})"), has("#/schema"));
    CHECK_THAT(warnings_of(R"({"$ref": "#/parts", "parts": {"a": {"type": "null"}}})"), has(": #/parts/a\n"));
    CHECK_THAT(warnings_of(R"({"$defs": {"a": {"title": "t"}}})", "#/$defs/a"), has("constrains nothing"));
    for (std::string const schema : {"true", "{}", "false", R"({"properties": {"a": false}})",
                                     R"({"$ref": "#/$defs/a", "$defs": {"a": {"minimum": 0}}})"}) {
        CAPTURE(schema);
        CHECK(warnings_of(schema).empty());
    }
}

TEST_CASE("warnings: an unknown keyword that looks like a rule") {
    for (auto const& [name, value] :
         std::initializer_list<std::pair<std::string, std::string>>{{"price", R"({"type": "number"})"},
                                                                    {"id", R"({"type": "integer"})"},
                                                                    {"message", R"({"type": "string"})"},
                                                                    {"address", R"({"$ref": "#"})"},
                                                                    {"bsonType", R"("int")"},
                                                                    {"unique", "true"},
                                                                    {"formatMinimum", R"("2020-01-01")"},
                                                                    {"x-kubernetes-int-or-string", "true"},
                                                                    {"x-nullable", "true"}}) {
        std::string const schema = R"({"type": "object", ")" + name + "\": " + value + "}";
        CAPTURE(schema);
        CHECK_THAT(warnings_of(schema), has('"' + name + '"'));
        CHECK_THAT(warnings_of(R"({"items": )" + schema + "}"), has("#/items/" + name));
    }
    CHECK(warnings_of(R"({"type": "object", "x-owner": {"type": "string"}, "team": {"name": "sales"},
                          "errorMessage": {"type": "must be text", "pattern": "must be a URL"},
                          "default": {"type": "string"}, "examples": [{"type": "string"}]})")
              .empty());
    CHECK(warnings_of(R"({"items": {"$ref": "#/parts"}, "parts": {"type": "string"}})").empty());
}

TEST_CASE("warnings: a faulty annotation is no reason to refuse a schema, and a faulty rule is") {
    for (std::string const annotation :
         {R"("title": 1)", R"("examples": {})", R"("deprecated": "yes")", R"("description": ["a"])",
          R"("default": Infinity)", R"("examples": [{"a": -Infinity}, NaN])"}) {
        std::string const schema = R"({"minimum": 1, )" + annotation + "}";
        CAPTURE(schema);
        CHECK_FALSE(warnings_of(schema).empty());
        CHECK_FALSE(accepts(sluice::compile(schema), "0"));
    }
    for (std::string const rule :
         {R"({"maximum": Infinity})", R"({"enum": [1, NaN]})", R"({"const": [NaN]})"})
        CHECK_THROWS_AS(sluice::compile(rule), sluice::schema_error);
}

TEST_CASE("warnings: a malformed schema in an annotation leaves no names behind") {
    for (std::string const name : {R"("$anchor": "q")", R"("$dynamicAnchor": "q")", R"("$id": "urn:q")"}) {
        std::string const reference = name.starts_with("\"$id") ? "urn:q" : "#q";
        auto const schema = [&](std::string const& type) {
            return R"({"contentSchema": {)" + name + R"(, "type": ")" + type + R"("}, "$ref": ")" +
                   reference + "\"}";
        };
        CHECK_THROWS_AS(sluice::compile(schema("bogus")), sluice::schema_error);
        CHECK_FALSE(accepts(sluice::compile(schema("string")), "1"));
    }
}

TEST_CASE("warnings: a keyword in the wrong place") {
    CHECK_THAT(warnings_of(R"({"type": "array", "properties": {"a": false}})"), has("under \"items\""));
    CHECK_THAT(warnings_of(R"({"type": "object", "items": false})"), has("no effect on an object"));
    CHECK_THAT(warnings_of(R"({"properties": {"additionalProperties": false}})"), has("one level up"));
    CHECK_THAT(warnings_of(R"({"type": "object", "then": false})"), has("without \"if\""));
    CHECK_THAT(warnings_of(R"({"type": "array", "minContains": 1})"), has("without \"contains\""));
    for (auto const* const schema :
         {R"({"type": "string", "maximum": 9})", R"({"type": "array", "exclusiveMinimum": 1})",
          R"({"type": "integer", "maxLength": 5})", R"({"type": "string", "minItems": 1})"})
        CHECK_THAT(warnings_of(schema), has("no effect on this \"type\""));
    CHECK(warnings_of(R"({"type": ["string", "integer"], "maximum": 9, "maxLength": 1})").empty());
    CHECK(warnings_of(R"({"type": ["array", "object"], "properties": {"a": false}})").empty());
}

TEST_CASE("warnings: POSIX classes are read as Go reads them") {
    for (auto const& [pattern, good, bad] :
         std::initializer_list<std::array<std::string, 3>>{{"^[[:digit:]]+$", "123", "d]"},
                                                           {"^[[:alpha:]_][[:alnum:]]*$", "_a1", "é"},
                                                           {"^[^[:space:]]$", "a", "\\t"},
                                                           {"^[[:^lower:]]$", "é", "a"},
                                                           {"^[[:xdigit:][:punct:]]+$", "fF!", "g"}}) {
        std::string const schema = R"({"pattern": ")" + pattern + "\"}";
        CAPTURE(pattern);
        CHECK_THAT(warnings_of(schema), has("POSIX"));
        CHECK(accepts(sluice::compile(schema), '"' + good + '"'));
        CHECK_FALSE(accepts(sluice::compile(schema), '"' + bad + '"'));
    }
}

TEST_CASE_METHOD(api_description, "a part of an API description that is no schema is refused") {
    std::string const openapi = R"({"openapi": "3.1.0", "components": {
        "responses": {"Far": {"$ref": "parts.json#/Reply"},
                      "Near": {"description": "d", "content": {"text/x": {"schema": {"type": "string"}}}}},
        "parameters": {"Id": {"name": "id", "in": "path", "schema": {"type": "string"}}}}})";
    CHECK_THROWS_WITH(part(openapi, "#/components/responses/Near"), has("Near/content/text~1x/schema"));
    CHECK_THROWS_WITH(part(openapi, "#/components/responses/Far"), has("content/application~1json/schema"));
    CHECK_THROWS_WITH(part(openapi, "#/components/parameters/Id"), has("Id/schema"));
    CHECK_THROWS_WITH(part(R"({"$ref": "parts.json#/Reply"})", ""), has("application~1json/schema"));
    CHECK_FALSE(accepts(part(openapi, "#/components/responses/Far/content/application~1json/schema"), "1.5"));

    std::string const asyncapi = R"({"asyncapi": "3.0.0",
        "channels": {"c": {"messages": {"m": {"$ref": "#/components/messages/M"}}}},
        "components": {"messages": {"M": {"name": "m", "payload": {"type": "integer"}}}}})";
    CHECK_THROWS_WITH(part(asyncapi, "#/components/messages/M"), has("M/payload"));
    CHECK_THROWS_WITH(part(asyncapi, "#/channels/c/messages/m"), has("/payload"));
    CHECK_FALSE(accepts(part(asyncapi, "#/channels/c/messages/m/payload"), "1.5"));
}

TEST_CASE_METHOD(api_description, "Swagger 2.0 is draft 4 with x-nullable, and $self is a base URI") {
    sluice::schema const row = part(R"({"swagger": "2.0", "definitions": {"Row":
        {"type": "integer", "minimum": 0, "exclusiveMinimum": true, "x-nullable": true}}})",
                                    "#/definitions/Row");
    CHECK(accepts(row, "null"));
    CHECK_FALSE(accepts(row, "0"));
    CHECK_FALSE(accepts(part(R"({"openapi": "3.2.0", "$self": "https://example.com/v1/api", "components":
        {"schemas": {"A": {"$ref": "/v1/api#/components/schemas/B"}, "B": {"type": "string"}}}})",
                             "#/components/schemas/A"),
                        "1"));
}

TEST_CASE("warnings: an array under a schema that describes objects") {
    sluice::schema const rules = sluice::compile(R"({"required": ["id"]})");
    for (std::string const array : {"[{}, {}]", " [\n]", "[1]"}) {
        trace const found = replay(rules, array, automatic);
        CHECK(found.totals.valid);
        REQUIRE(found.totals.warnings.size() == 1);
        CHECK_THAT(found.totals.warnings[0], has("--each"));
    }
    CHECK(replay(rules, R"([{"id": 1}])", {.scope = sluice::schema_scope::each}).totals.warnings.empty());
    CHECK(replay(sluice::compile(R"({"required": ["id"], "items": {"$ref": "#"}})"), "[]")
              .totals.warnings.empty());
}

TEST_CASE("warnings: arrays and strings anywhere among the records, under a schema for objects") {
    sluice::schema const rules = sluice::compile(R"({"required": ["id"]})");
    sluice::options const each{.scope = sluice::schema_scope::each};
    auto const only_warning = [&](std::string const& input, sluice::options const& options) {
        std::vector<std::string> const warnings = replay(rules, input, options).totals.warnings;
        REQUIRE(warnings.size() == 1);
        return warnings[0];
    };
    CHECK_THAT(only_warning("{\"id\": 1}\n{\"id\": 2}\n [{}]\n{\"id\": 3}\n", ndjson), has("are arrays"));
    CHECK_THAT(only_warning(R"([{"id": 1}, [{}], [{}]])", each), has("are arrays"));
    CHECK_THAT(only_warning(R"({"a": {"b": {"id": 1}, "c": []}})", {.records = {"$.a.*"}}),
               has("are arrays"));
    CHECK_THAT(only_warning("{\"id\": 1}\n\"{}\"\n", ndjson), has("are strings"));
    CHECK_THAT(only_warning(R"(["{}", "{}"])", each), has("are strings"));
    CHECK(replay(rules, "[INFO] up\n[1] up\n[NaN]\n\"a\": 1\n[", ndjson).totals.warnings.empty());
    trace const stopped =
        run(rules, "[]\n[]\n{}\n[]\n", ndjson, {.pieces = {3}, .flushes = true, .max_errors = 1});
    CHECK((!stopped.totals.complete && stopped.totals.warnings.empty()));
    CHECK(replay(rules, R"({"id": [[], "x"]})").totals.warnings.empty());
    CHECK(
        replay(sluice::compile(R"({"items": true, "minItems": 1})"), R"([{}, "x"])").totals.warnings.empty());
    for (auto const* const aware : {R"({"type": ["object", "string", "array"], "required": ["id"]})",
                                    R"({"type": "object"})", R"({"minimum": 1})"})
        CHECK(replay(sluice::compile(aware), "\"x\"\n[]\n", ndjson).totals.warnings.empty());
}

TEST_CASE("warnings: objects under a schema that describes an array") {
    sluice::schema const rules = sluice::compile(R"({"items": {"required": ["id"]}})");
    for (auto const scope : {sluice::schema_scope::top_level, sluice::schema_scope::each})
        CHECK_THAT(replay(rules, "{}\n{}\n", {.input = ndjson.input, .scope = scope}).totals.warnings.at(0),
                   has("--as-array"));
    CHECK(replay(rules, "{}\n", {.scope = sluice::schema_scope::as_array}).totals.warnings.empty());
    CHECK(replay(rules, R"({"a": [[]]})", {.scope = sluice::schema_scope::each, .at = "/a"})
              .totals.warnings.empty());
}

TEST_CASE("warnings: under strict, each one leaves the input unchecked") {
    sluice::options const strict{.strict = true};
    CHECK(replay(sluice::compile(R"({"required": []})"), "1").totals.valid);
    CHECK(replay(sluice::compile(R"({"minimum": 1})"), "1", strict).totals.valid);
    for (auto const* const schema : {R"({"title": "t"})", R"({"required": ["id"]})"}) {
        sluice::summary const totals = replay(sluice::compile(schema), "[]", strict).totals;
        CHECK((!totals.valid && totals.unchecked && totals.errors == 0));
    }
}
