#include "api/access.hpp"
#include "schema/analysis.hpp"
#include "support/replay.hpp"
#include "value/hashing.hpp"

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

TEST_CASE("different rules give different errors, and copies of one rule give one") {
    CHECK(
        errors(
            R"({"allOf": [{"contains": {"const": "a"}}, {"contains": {"const": "b"}}, {"contains": {"const": "a"}}]})",
            "[1]") ==
        "1:1: array must contain at least 1 matching item, got 0; a matching item is \"a\" [contains]\n"
        "1:1: array must contain at least 1 matching item, got 0; a matching item is \"b\" [contains]");
    CHECK(errors(R"({"allOf": [{"not": {"required": ["a"]}}, {"not": {"required": ["b"]}}]})",
                 R"({"a": 1, "b": 1})") == "1:1: must not be an object with the member \"a\" [not]\n"
                                           "1:1: must not be an object with the member \"b\" [not]");
    CHECK(errors(R"({"allOf": [{"minimum": 2}, {"minimum": 2.0}, {"minimum": 3}]})", "1") ==
          "1:1: must be at least 2, got 1 [minimum]\n"
          "1:1: must be at least 3, got 1 [minimum]");
}

TEST_CASE("not, contains and false say what is forbidden or missing") {
    CHECK(errors(R"({"not": {"enum": ["x", 1]}})", "1") == "1:1: must not be \"x\" or 1 [not]");
    CHECK(errors(R"({"not": {"required": ["a", "b"]}})", R"({"a": 1, "b": 1})") ==
          "1:1: must not be an object with the members \"a\" and \"b\" [not]");
    CHECK(errors(R"({"contains": {"properties": {"rel": {"const": "self"}}, "required": ["rel"]}})",
                 "[{}]") == "1:1: array must contain at least 1 matching item, got 0; a matching item is an "
                            "object whose \"rel\" is \"self\" [contains]");
    CHECK(errors(R"({"if": {"required": ["a"]}, "then": false})", R"({"a": 1})") ==
          "1:1: must not be an object with the member \"a\" [then]");
    CHECK(errors(R"({"dependentSchemas": {"a": false}})", R"({"a": 1})") ==
          "1:1: the member \"a\" is not allowed [dependent_schemas]");
    CHECK(errors(R"({"not": {"minLength": 1}})", R"("x")") ==
          "1:1: must not be a string of at least 1 character [not]");
}

TEST_CASE("a message of not is true of a value that matches by default") {
    CHECK(
        errors(R"({"not": {"required": ["x"]}})", "null") ==
        "1:1: must not be an object with the member \"x\", nor of another type than object, got null [not]");
    CHECK(errors(R"({"not": {"properties": {"s": {"const": 1}}}})", "{}") ==
          "1:1: must not be an object whose \"s\" is absent or 1 [not]");
}

TEST_CASE("what each branch lacks is whole, or says that it is not") {
    CHECK(
        errors(
            R"({"anyOf": [{"required": ["a", "b", "c", "d"]}, {"required": ["e", "f", "g", "h", "i", "j", "k", "l", "m", "n"]}]})",
            "{}") ==
        R"(1:1: matches none of the 2 alternatives: missing required member "a", "b", "c", "d"; or missing required )"
        R"(member "e", "f", "g", "h", "i", "j", "k", "l", and more [any_of])");
}

TEST_CASE("a value of the wrong type also gets the error of its enum") {
    CHECK(errors(R"({"type": "string", "enum": [[1], "a"]})", "[2]") ==
          "1:1: expected string, got array [invalid_type]\n1:1: must be [1] or \"a\", got array [enum]");
}

TEST_CASE("a summary that leaves a rule out says so") {
    CHECK_THAT(errors(R"({"not": {"type": "array", "items": {"type": "string"}}})", R"(["a"])"),
               has("must not be an array that meets further rules (see #/not)"));
}

TEST_CASE("a summary of a recursive schema ends") {
    CHECK_THAT(
        errors(
            R"({"contains": {"$ref": "#/$defs/d"}, "$defs": {"d": {"type": "object", "propertyNames": false, "properties": {"a": {"$ref": "#/$defs/d"}}}}})",
            "[]"),
        has("(see #/$defs/d) [contains]"));
}

TEST_CASE("long values are shown where they differ") {
    std::string const start = "https://example.org/" + repeated("path/", 20);
    CHECK(errors(R"({"const": ")" + start + R"(v1.json"})", '"' + start + "v2.json\"") ==
          "1:1: must be \"…ath/path/path/path/v1.json\", got \"…ath/path/path/path/v2.json\" [const]");
}

TEST_CASE("a container is told where it differs from a long constant") {
    auto const got = [](std::string const& constant, std::string const& input) {
        std::string const message =
            replay(sluice::compile(R"({"const": )" + constant + "}"), input).errors.at(0).message;
        return message.substr(message.rfind(", got ") + 6);
    };
    std::string const items = "[" + repeated("[1], 2, ", 150);
    CHECK(got(items + R"("a", 7])", items + R"("b", 7])") == R"(array: [300] must be "a")");
    CHECK(got(items + "7]", items + "8, 7]") == "array: [300] must be 7");
    CHECK(got(items + "7, 8]", items + "7.0]") == "array: [301] must be 8");
    CHECK(got(items + "7]", items + "7, 8]") == "array: it has more than 301 items");
    CHECK(got(items + "7]", "{}") == "object");
    CHECK(got("[1, 2]", "[1, 3]") == "array");
    std::string const faces = "[\"" + repeated("a", 55) + "😀😀😀😀😀\", ";
    CHECK(got(faces + "1]", faces + "2]") == "array: [1] must be 1");

    std::string const text = R"("text": ")" + repeated("t", 60) + '"';
    std::string const members = "{" + text + R"(, "n": {"m": 1}})";
    CHECK(got(members, R"({"n": {"m": 2}, )" + text + "}") == R"(object: "n" must be {"m":1})");
    CHECK(got(members, "{" + text + "}") == R"(object: "n" must be {"m":1})");
    CHECK(got(members, R"({"more": 0, )" + members.substr(1)) == "object: it has more than 2 members");
    CHECK_THAT(
        errors(R"({"anyOf": [{"const": )" + items + R"(7]}, {"const": )" + items + "8]}]}", items + "9]"),
        has("… or [[1],2") && has("got array [any_of]"));
    CHECK_THAT(errors(R"({"enum": [null, )" + items + "7]]}", items + "9]"),
               has("got array: [300] must be 7"));
}

TEST_CASE("a summary gives no count of the members that it has not read") {
    std::string members;
    for (int name = 0; name < 60; ++name)
        members += (name == 0 ? "\"m" : ",\"m") + std::to_string(name) + "\": false";
    CHECK_THAT(errors(R"({"not": {"properties": {)" + members + "}}}", "{}"),
               has("is absent and more (see #/not)"));
}

TEST_CASE("errorMessage does not reach a sibling whose name starts alike") {
    CHECK(errors(
              R"({"properties": {"a": {"errorMessage": "A", "properties": {"x": {"$ref": "#/properties/ab"}}},
                                    "ab": false}})",
              R"({"ab": 1})") == R"(1:8: ab: the member "ab" is not allowed [properties])");
}

TEST_CASE("errorMessage replaces the messages of its own subschema") {
    char const* const schema =
        R"({"properties": {"zip": {"pattern": "^\\d{5}$", "errorMessage": "five digits"}, "n": {"minimum": 1, "errorMessage": {"minimum": "x"}}},
                                   "required": ["id"], "additionalProperties": false, "errorMessage": "an address"})";
    CHECK(errors(schema, R"({"zip": "1", "n": 0, "x": 1})") ==
          "1:9: zip: five digits [pattern]\n"
          "1:19: n: must be at least 1, got 0 [minimum]\n"
          "1:27: x: an address [additional_properties]\n"
          "1:1: an address [required]");
}

TEST_CASE("an error that is only counted is never worded") {
    using namespace sluice::detail;
    static unsigned wordings = 0;
    string_format const counting{"counting", [](std::string_view /*text*/) { return false; },
                                 [](std::string_view /*text*/) { return std::to_string(++wordings); }};
    auto made = std::make_shared<program>();
    made->nodes.emplace_back().values.format = &counting;
    made->root = &made->nodes.front();
    made->hashes = &hasher::of_process();
    analyse(*made);
    sluice::schema const rules = sluice::detail::access::wrap(made);
    for (std::uint64_t const max_errors : {0U, 3U}) {
        wordings = 0;
        std::vector<std::string> heard;
        sluice::validator validator{rules,
                                    [&](sluice::error const& found) { heard.push_back(found.code); },
                                    {.input = ndjson.input, .max_errors = max_errors}};
        for (int line = 0; line < 10; ++line)
            validator.write("\"x\"\n");
        validator.fail_input("lost");
        sluice::summary const totals = validator.finish();
        CHECK(wordings == max_errors);
        CHECK((heard.size() == max_errors + 1 && heard.back() == "input"));
        CHECK((totals.errors == 11 && totals.faults.front().count == 10));
    }
    CHECK(sluice::validate(rules, "\"x\"\n\"y\"\n", {.input = ndjson.input, .max_errors = 1}).errors.size() ==
          2);
}
