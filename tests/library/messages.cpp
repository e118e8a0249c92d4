#include "support/replay.hpp"

using namespace testing;

namespace {

constexpr char const* shapes = R"({"oneOf": [
    {"properties": {"type": {"const": "circle"}, "r": {"type": "number"}}, "required": ["type", "r"]},
    {"properties": {"type": {"const": "box"}, "w": {"minimum": 0}}, "required": ["type", "w"]}]})";

} // namespace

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
                 R"({"a": 1, "x": 2})") ==
          "1:15: x: this member is not allowed [additional_properties]\n1:1: missing required member \"b\" "
          "[required]");
    CHECK(errors(R"({"propertyNames": {"maxLength": 1}})", R"({"ab": 1})") ==
          "1:2: ab: this member's name is not allowed: string must have at most 1 character, got 2 "
          "[property_names]");
    CHECK(errors(R"({"dependentRequired": {"a": ["b"]}})", R"({"a": 1})") ==
          R"(1:1: missing member "b", which "a" requires [dependent_required])");
    CHECK(errors(R"({"anyOf": [{"properties": {"a": {"const": 1}}}, true], "unevaluatedProperties": false})",
                 R"({"a": 2})") == "1:7: a: this member is not allowed [unevaluated_properties]");
}

TEST_CASE("repeated member names") {
    CHECK(errors(R"({"properties": {"a": {"type": "string"}}})", R"({"a": 1, "a": "x"})") ==
          "1:7: a: expected string, got number [invalid_type]");
    CHECK(errors("true", "[{\"a\": 1, \"b\": {\"a\": 1}, \"\\u0061\": 2}]", {.unique_names = true}) ==
          R"(1:26: [0].a: the member name "a" is repeated [unique_names])");
    CHECK_FALSE(accepts(sluice::compile(R"({"minProperties": 2})"), R"({"a": 1, "a": 1})"));
    CHECK_FALSE(accepts(sluice::compile(shapes), R"({"type": "circle", "r": 1, "w": 1, "type": "box"})"));
    CHECK_FALSE(
        accepts(sluice::compile(R"({"not": {"if": {"properties": {"t": {"const": 1}}}, "then": false}})"),
                R"({"t": 1, "t": 2})"));
}

TEST_CASE("a failed alternative gives the faults of the branch that was meant") {
    CHECK(errors(shapes, R"({"w": -1, "type": "box"})") == "1:7: w: must be at least 0, got -1 [minimum]");
    CHECK(errors(shapes, R"({"type": "oval"})") ==
          R"(1:1: member "type" must be "circle" or "box", got "oval" [one_of])");
    CHECK(
        errors(shapes, "{}") ==
        R"(1:1: matches none of the 2 alternatives; the closest says: missing required member "type" [one_of])");
    auto const* const nullable = R"({"anyOf": [{"type": "null"}, {"type": "string", "minLength": 2}]})";
    CHECK(errors(nullable, R"("a")") == "1:1: string must have at least 2 characters, got 1 [min_length]");
    CHECK(errors(nullable, "1") == "1:1: expected string or null, got number [any_of]");
    CHECK(errors(R"({"anyOf": [{"const": "a"}, {"const": "b"}]})", R"("c")") ==
          R"(1:1: must be "a" or "b", got "c" [any_of])");
    CHECK(errors(R"({"oneOf": [true, false, {}]})", "1") ==
          "1:1: must match exactly one alternative, but matches those at indices [0, 2] [one_of]");
}

TEST_CASE("a discriminator chooses whose errors are shown") {
    sluice::schema const pets = sluice::compile(
        R"({"oneOf": [{"$ref": "#/$defs/Cat"}, {"$ref": "#/$defs/Dog"}], "discriminator": {"propertyName": "kind", "mapping": {"cat": "#/$defs/Cat", "dog": "#/$defs/Dog"}},
            "$defs": {"Cat": {"required": ["lives"], "properties": {"lives": {"minimum": 1}}}, "Dog": {"required": ["tricks"]}}})");
    CHECK(errors(pets, R"({"lives": 0, "kind": "cat"})") ==
          "1:11: lives: must be at least 1, got 0 [minimum]");
    CHECK(errors(pets, R"({"a": ")" + repeated("x", 300) + R"(", "b": 1, "kind": "dog", "lives": 0})") ==
          R"(1:1: missing required member "tricks" [required])");
    CHECK(errors(pets, R"({"kind": "dog", "lives": 9})").empty());
}

TEST_CASE("the members of a branch that is blamed are not also unevaluated") {
    std::string const branch = R"({"properties": {"k": {"const": "a"}, "x": {"type": "integer"}}})";
    for (std::string const& choice : {R"("oneOf": [{"properties": {"k": {"const": "b"}}}, )" + branch + "]",
                                      R"("if": {"required": ["k"]}, "then": )" + branch})
        CHECK(errors("{" + choice + R"(, "unevaluatedProperties": false})", R"({"k":"a","x":"s"})") ==
              "1:14: x: expected integer, got string [invalid_type]");
}

TEST_CASE("errors flow at once under the only alternative left") {
    for (auto const& [schema, start] :
         {std::pair{R"({"anyOf": [{"type": "null"}, {"items": {"minimum": 1}}]})", "[1, 0, "},
          {R"({"anyOf": [{"items": {"type": "string"}}, {"items": {"minimum": 1}}]})", "[1, 0, "},
          {R"({"if": {"type": "array"}, "then": {"items": {"minimum": 1}}})", "[1, 0, "},
          {shapes, R"({"type": "box", "w": -1, )"}}) {
        CAPTURE(schema);
        sluice::validator validator{sluice::compile(schema)};
        validator.write(start);
        validator.flush();
        CHECK(validator.progress().errors == 1);
    }
}

TEST_CASE("faults that wait on an alternative are bounded") {
    std::string const input = "{\"list\": [" + repeated("0,", 2999) + "0], \"on\": true}";
    std::string const list = R"({"properties": {"list": {"items": {"minimum": 1}}}})";
    trace const waited = replay(sluice::compile(R"({"if": {"required": ["on"]}, "then": )" + list + "}"),
                                input, {.at = "/list"});
    CHECK(waited.errors.size() == 1001);
    CHECK_THAT(waited.errors.back().message, has("later faults under this alternative are not listed"));
    CHECK(waited.valid.empty());
    CHECK(replay(sluice::compile(R"({"if": {"required": ["off"]}, "then": )" + list + "}"), input,
                 {.at = "/list"})
              .valid.size() == 3000);
    // Once they pile up, a branch that has failed gives way.
    CHECK(
        replay(sluice::compile(R"({"anyOf": [{"maxProperties": 0}, )" + list + "]}"), input).errors.size() ==
        3000);
}

TEST_CASE("recursive alternatives do not multiply") {
    sluice::schema const rules = sluice::compile(
        R"({"oneOf": [{"items": {"$ref": "#"}, "minItems": 2}, {"items": {"$ref": "#"}, "maxItems": 1}], "type": "array"})");
    CHECK(accepts(rules, repeated("[", 200) + repeated("]", 200)));
    CHECK_FALSE(accepts(rules, repeated("[", 200) + "1" + repeated("]", 200)));
}
