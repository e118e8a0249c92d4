// A schema's text: YAML, JSON with comments, and how the two are told apart.

#include "compiler/yaml.hpp"
#include "support/files.hpp"
#include "support/replay.hpp"

using namespace testing;

namespace {

std::string yaml_as_json(std::string_view text) {
    return sluice::detail::parse_yaml(text).to_json();
}

} // namespace

TEST_CASE("YAML scalars follow the core schema of 1.2") {
    CHECK(
        yaml_as_json("[NO, on, y, 2024-01-02, 1_000, 0b1, 12:30, 0o8, -0x1, 1e, ., -, tRue, 1.2.3, =]") ==
        R"(["NO","on","y","2024-01-02","1_000","0b1","12:30","0o8","-0x1","1e",".","-","tRue","1.2.3","="])");
    CHECK(yaml_as_json("[~, Null, TRUE, False, 010, +1, -0, 0o17, 0xfF, .5, -5., 1E+3, 00.10e-02]") ==
          "[null,null,true,false,10,1,-0,15,255,0.5,-5.0,1E+3,0.10e-02]");
    CHECK(yaml_as_json("[9007199254740993, 0x10000000000000001]") ==
          "[9007199254740993,18446744073709551617]");
    CHECK(yaml_as_json("['1', \"null\", !!str 1, ! 1, !!int '1', !!float 1, !!null '']") ==
          R"(["1","null","1","1",1,1,null])");
    CHECK(yaml_as_json("200: a\n0x1: b\nnull:\n.inf: |\n  1\n") ==
          R"({"200":"a","0x1":"b","null":null,".inf":"1\n"})");
    CHECK(yaml_as_json("%YAML 1.2\n---\n{u: http://a/b?c, s: \"\\/\\0\"}\n...\n---\n") ==
          R"({"u":"http://a/b?c","s":"/\u0000"})");
}

TEST_CASE("YAML 1.1's line breaks and surrogates are read as in 1.2") {
    CHECK(yaml_as_json("a: \"x\xC2\x85 y\"\nb: x\xE2\x80\xA8y # \xE2\x80\xA9z: 1\n") ==
          R"({"a":"x\u0085 y","b":"x\u2028y"})");
    CHECK(yaml_as_json(R"(["a\ud83d\ude00\\", '\ud83d\ude00', "\\ud83d\\ude00"])") ==
          R"(["a😀\\","\\ud83d\\ude00","\\ud83d\\ude00"])");
    CHECK_THROWS_WITH(yaml_as_json("[é, ?a]"), has("quote a string"));
    CHECK_THROWS_WITH(yaml_as_json("é: 1\r\nb: &a:b c"), has("anchor's name"));
    CHECK_THROWS_WITH(yaml_as_json("a: \xC2\x85\xF4\x8F\xBC\x80"), has("private-use"));
}

TEST_CASE("YAML aliases and merge keys") {
    CHECK(yaml_as_json("a: &x [&x 1, 2]\nb: *x\nc: &k name\n*k : 3") ==
          R"({"a":[1,2],"b":1,"c":"name","name":3})");
    CHECK(yaml_as_json("- &a {p: 1, q: 1}\n- &b {q: 2, r: 2}\n- {<<: [*a, *b], p: 3}\n- {'<<': *b}") ==
          R"([{"p":1,"q":1},{"q":2,"r":2},{"p":3,"q":1,"r":2},{"<<":{"q":2,"r":2}}])");
    CHECK_FALSE(accepts(sluice::compile("items: &a {$anchor: n, type: integer}\ncontains: *a"), "[1, null]"));
}

TEST_CASE("YAML that has no equal in JSON is refused at its line") {
    for (auto const& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"type: a\nitems: {}\n\"type\": b", R"(schema:3:9: the key "type" is repeated)"},
             {"properties:\n  id:\n    type: intger", "schema:3:11: #/properties/id/type: must be"},
             {"type: object\nrequired:\n  a: 1", "schema:2:1: #/required: must be"},
             {"type: object\nitems: [a\nb: c", "schema:3:2: the schema is not YAML"},
             {"type: object\ntitle: \xFF", "schema:2:8: the schema is not YAML"},
             {"type: object\n---\ntype: array", "schema:3:1: a schema is one YAML document"},
             {"type: [string, null]", R"(write "null" in quotes)"},
             {"--- # nothing", "the schema is empty"},
             {"maximum: .inf", "schema:1:10: #/maximum: must be a number, got .inf"},
             {"maximum: 1e12345678901", "exponent"},
             {"maximum: 0x" + repeated("f", 257), "over 256 digits"},
             {"const: !Ref a", "the tag !Ref"},
             {"const: !!int a", "does not fit its tag"},
             {"const: {[a]: 1}", "a key must be a scalar"},
             {"items: &a {items: *a}", "use $ref"},
             {"items: {<<: 1}", "takes a mapping"},
             {"items: {<<: {}, <<: {}}", "is repeated"}}) {
        CAPTURE(text);
        CHECK_THROWS_WITH(sluice::compile(text), has(message));
    }
}

TEST_CASE("YAML past a limit is refused") {
    std::string laughs = "a0: &a0 [1, 1]\n";
    std::string deep = "a0: &a0 1\n";
    for (int level = 1; level < 40; ++level) {
        std::string const name = "a" + std::to_string(level);
        std::string const alias = "*a" + std::to_string(level - 1);
        laughs += name + ": &" + name + " [" + alias + ", " + alias + "]\n";
        deep += name + ": &" + name + " " + repeated("[", 100) + alias + repeated("]", 100) + "\n";
    }
    CHECK_THROWS_WITH(sluice::compile(laughs), has("over 500000 values"));
    CHECK_THROWS_WITH(
        sluice::compile("a: &a " + repeated("x", 1U << 20U) + "\nb: [" + repeated("*a,", 99) + "]"),
        has("64 MiB"));
    CHECK_THROWS_WITH(sluice::compile(deep), has("deeper than 1024"));
    CHECK_THROWS_WITH(sluice::compile("const: " + repeated("[", 100'000)), has("deeper than 1024"));
}

TEST_CASE("broken JSON is never read as YAML") {
    for (auto const* const text :
         {"{type: integer}", "{'type': 'integer'}", R"({"type": "integer" "minimum": 1})", R"("const": 1})",
          R"(schema = {"minimum": 1})", "# note\n{\"type\": \"integer\"}", "404: Not Found", "True", "",
          "{,}", R"({"enum": [1,,]})", R"({"a":,})", "{} /* open", "// type: integer"}) {
        CAPTURE(text);
        CHECK_THROWS_WITH(sluice::compile(text), has("the schema is not JSON"));
    }
    scratch const folder;
    CHECK_THROWS_WITH(sluice::compile_file(folder.write("s.json", "type: integer")), has("not JSON"));
    CHECK_THROWS_WITH(sluice::compile_file(folder.write("twice.yaml", R"({"not": {"a": 1, "a": 2}})")),
                      has("is repeated"));
    for (auto const& [name, text] : {std::pair{"flow.YML", "{type: integer}"},
                                     {"commented.yaml", R"({/* a */ "type": "integer"})"},
                                     {"plain", "# note\n\"type\": integer"},
                                     {"marked", "--- {type: integer}"}})
        CHECK_FALSE(accepts(sluice::compile_file(folder.write(name, text)), "1.5"));
    sluice::schema const resolved = sluice::compile(
        R"({"$ref": "db:a.yaml"})",
        {.resolver = [](std::string const&) { return std::optional<std::string>{"{type: integer}"}; }});
    CHECK_FALSE(accepts(resolved, "1.5"));
}

TEST_CASE("a JSON schema may have comments and trailing commas") {
    sluice::schema const rules =
        sluice::compile("// \"a\n{\"enum\": [\"//\", \"\\\"/*\", \",]\", /* ] */ ], // }\r\n} /**/ //");
    for (auto const* const value : {R"("//")", R"("\"/*")", R"(",]")"})
        CHECK(accepts(rules, value));
    CHECK_FALSE(accepts(rules, R"(" ]")"));
    CHECK_THROWS_WITH(sluice::compile("{/* a\n b */ \"type\": 1,}"), has("schema:2:15: #/type"));
    CHECK_FALSE(sluice::validate(sluice::compile("true"), "[1,]").valid());
}

TEST_CASE("yaml: a tab may stand on a blank line, and stays in a block scalar") {
    scratch const folder;
    sluice::schema const rules = sluice::compile_file(
        folder.write("s.yaml", "\t\nenum:\n\t\n  - 1\n \t# note\n\t \r\n  - |\n    a\n    \t\n    b\n\t\n"));
    CHECK(accepts(rules, "1"));
    CHECK(accepts(rules, R"("a\n\t\nb\n")"));
    CHECK_THROWS_WITH(sluice::compile_file(folder.write("s.yaml", "enum:\n\t- 1\n")), has("s.yaml:2:"));
}
