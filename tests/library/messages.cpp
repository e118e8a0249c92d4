#include "support/replay.hpp"

using namespace testing;

TEST_CASE("an error record has every field") {
    sluice::schema const rules =
        sluice::compile(R"({"properties": {"lines": {"items": {"properties": {"qty": {"minimum": 1}}}}}})");
    CHECK(
        replay(rules, "{}\n {\"lines\":[{\"qty\":0}]}\n", ndjson).text(false) ==
        R"({"type":"error","file":"","line":2,"column":19,"offset":21,"record":1,"path":"lines[0].qty",)"
        R"("pointer":"/lines/0/qty","code":"minimum","keyword":"minimum",)"
        R"("schema_location":"#/properties/lines/items/properties/qty/minimum",)"
        R"("message":"must be at least 1, got 0","expected":"at least 1","got":"0"})"
        "\n"
        R"({"type":"summary","valid":false,"complete":true,"records":2,"invalid_records":1,"errors":1,"bytes":26,)"
        R"("faults":[{"path":"lines[*].qty","code":"minimum","count":1,"first_line":2}]})");
}

TEST_CASE("users' text stays text") {
    CHECK(
        errors(R"({"additionalProperties": {"const": 1}})", R"({"odd \u001b[2J key": "\u009b\u202e\n\""})") ==
        R"(1:23: ["odd \u001b[2J key"]: must be 1, got "\u009b\u202e\n\"" [const])");
    CHECK(errors(R"({"const": 1})", '"' + repeated("é", 5000) + '"') ==
          "1:1: must be 1, got \"" + repeated("é", 30) + "…\" [const]");
    CHECK(sluice::printable("a\x1B\xFF") == "a\\u001b\uFFFD");
}

TEST_CASE("object rules point at the member") {
    CHECK(errors(R"({"properties": {"a": true}, "additionalProperties": false, "required": ["b"]})",
                 R"({"a": 1, "x": 2})") == "1:15: x: the member \"x\" is not allowed "
                                           "[additional_properties]\n1:1: missing required member \"b\" "
                                           "[required]");
    CHECK(errors(R"({"propertyNames": {"maxLength": 1}})", R"({"ab": 1})") ==
          "1:2: ab: this member's name is not allowed: string must have at most 1 character, got 2 "
          "[property_names]");
    CHECK(errors(R"({"dependentRequired": {"a": ["b"]}})", R"({"a": 1})") ==
          R"(1:1: missing member "b", which "a" requires [dependent_required])");
    CHECK(errors(R"({"anyOf": [{"properties": {"a": {"const": 1}}}, true], "unevaluatedProperties": false})",
                 R"({"a": 2})") == "1:7: a: the member \"a\" is not allowed [unevaluated_properties]");
}

TEST_CASE("repeated member names") {
    CHECK(errors(R"({"properties": {"a": {"type": "string"}}})", R"({"a": 1, "a": "x"})") ==
          "1:7: a: expected string, got number [invalid_type]");
    CHECK(errors("true", "[{\"a\": 1, \"b\": {\"a\": 1}, \"\\u0061\": 2}]", {.unique_names = true}) ==
          R"(1:26: [0].a: the member name "a" is repeated [unique_names])");
    CHECK_FALSE(accepts(sluice::compile(R"({"minProperties": 2})"), R"({"a": 1, "a": 1})"));
}
