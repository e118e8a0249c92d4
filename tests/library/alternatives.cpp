// Which errors a failed `anyOf`, `oneOf` or `if` gives.

#include <set>

#include <fmt/format.h>

#include "api/access.hpp"
#include "schema/branch_table.hpp"
#include "support/replay.hpp"

using namespace testing;

namespace {

constexpr char const* shapes = R"({"oneOf": [
    {"properties": {"type": {"const": "circle"}, "r": {"type": "number"}}, "required": ["type", "r"]},
    {"properties": {"type": {"const": "box"}, "w": {"minimum": 0}}, "required": ["type", "w"]}]})";

/// A branch that requires `kind` to meet `tag`, and has a rule for one more member, which it requires too.
std::string variant(std::string_view tag, std::string_view name,
                    std::string_view rule = R"({"type": "integer"})") {
    return fmt::format(R"({{"required": ["kind", "{1}"], "properties": {{"kind": {0}, "{1}": {2}}}}})", tag,
                       name, rule);
}

std::string one_of(std::initializer_list<std::string> branches) {
    return fmt::format(R"({{"oneOf": [{}]}})", fmt::join(branches, ", "));
}

std::string const late_tag =
    one_of({variant(R"({"const": "ints"})", "rows", R"({"items": {"type": "integer"}})"),
            variant(R"({"const": "texts"})", "rows", R"({"items": {"type": "string"}})")});

/// How many errors there are, and at how many places. The engines must agree on that.
std::pair<std::size_t, std::size_t> places_of_errors(std::string const& schema, std::string const& input,
                                                     sluice::options const& options = {}) {
    sluice::schema const rules = sluice::compile(schema);
    trace const streamed = run(rules, input, options, {.routes = false});
    trace const divided =
        run(rules, input, options,
            {.lane = &sluice::detail::default_kernel(), .threads = 2, .batch_size = 4096, .routes = false});
    CHECK(divided.errors.size() == streamed.errors.size());
    std::set<std::uint64_t> places;
    for (sluice::error const& found : streamed.errors)
        places.insert(found.offset);
    return {streamed.errors.size(), places.size()};
}

} // namespace

TEST_CASE("a failed alternative gives the faults of the branch that was meant") {
    CHECK(errors(shapes, R"({"w": -1, "type": "box"})") == "1:7: w: must be at least 0, got -1 [minimum]");
    CHECK(errors(shapes, R"({"type": "oval"})") ==
          R"(1:10: type: must be "circle" or "box", got "oval" [one_of])");
    CHECK(errors(shapes, "{}") == R"(1:1: missing required member "type" [required])");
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
          {R"({"anyOf": [{"items": {"type": "string"}}, {"items": {"minimum": 1}}]})",
           "[1, 1, 1, 1, 1, 1, 1, 1, 0, "},
          {R"({"if": {"type": "array"}, "then": {"items": {"minimum": 1}}})", "[1, 0, "},
          {shapes, R"({"type": "box", "w": -1, )"}}) {
        CAPTURE(schema);
        sluice::validator validator{sluice::compile(schema)};
        validator.write(start);
        validator.flush();
        CHECK(validator.progress().errors == 1);
    }
}

TEST_CASE("recursive alternatives do not multiply") {
    sluice::schema const rules = sluice::compile(
        R"({"oneOf": [{"items": {"$ref": "#"}, "minItems": 2}, {"items": {"$ref": "#"}, "maxItems": 1}], "type": "array"})");
    CHECK(accepts(rules, repeated("[", 200) + repeated("]", 200)));
    CHECK_FALSE(accepts(rules, repeated("[", 200) + "1" + repeated("]", 200)));
}

TEST_CASE("the search for tags does not follow a recursion for ever") {
    sluice::schema const rules =
        sluice::compile(R"({"oneOf": [{"$ref": "#/$defs/a"}, {"$ref": "#/$defs/b"}], "$defs": {
        "a": {"properties": {"next": {"$ref": "#/$defs/a"}, "t": {"const": "a"}}},
        "b": {"properties": {"next": {"$ref": "#/$defs/b"}, "t": {"const": "b"}}}}})");
    using namespace sluice::detail;
    std::vector<tag> const& tags = branch_table::of(*access::inside(rules)->rules->root, role::one)->tags();
    REQUIRE_FALSE(tags.empty());
    CHECK(tags.front().path == member_path{"t"});
    CHECK(tags.back().path.size() <= 3);
    CHECK(accepts(rules, R"({"next": {"next": {"next": {"next": {"t": "b"}}}}})"));
    CHECK_FALSE(accepts(rules, R"({"t": "a", "next": {"next": {"next": {"next": {"t": "b"}}}}})"));
}

TEST_CASE("a repeated tag fails the branch that its first value chose") {
    CHECK_FALSE(accepts(sluice::compile(shapes), R"({"type": "circle", "r": 1, "w": 1, "type": "box"})"));
    CHECK_FALSE(
        accepts(sluice::compile(R"({"not": {"if": {"properties": {"t": {"const": 1}}}, "then": false}})"),
                R"({"t": 1, "t": 2})"));
    // The first tag alone leads to a variant that nothing passes.
    CHECK_FALSE(accepts(sluice::compile(R"({"not": {"if": {"properties": {"t": {"const": 1}}}, "then": false,
                                                    "else": {"additionalProperties": {"type": "integer"}}}})"),
                        R"({"t": 1, "t": 2})"));
}

TEST_CASE("tags may be deep, compound or patterns") {
    auto const below_meta = [](std::string const& tag, std::string const& type) {
        return fmt::format(R"({{"properties": {{"meta": {}, "n": {{"type": "{}"}}}}}})", variant(tag, "v"),
                           type);
    };
    std::string const deep = one_of(
        {below_meta(R"({"const": "draft"})", "string"), below_meta(R"({"const": "final"})", "integer")});
    CHECK(errors(deep, R"({"n":"x","meta":{"v":1,"kind":"final"}})") ==
          "1:6: n: expected integer, got string [invalid_type]");
    CHECK(errors(deep, R"({"meta":{"kind":7,"v":1}})") ==
          R"(1:17: meta.kind: must be "draft" or "final", got 7 [one_of])");
    CHECK(errors(deep, R"({"meta":{"v":1}})") == R"(1:9: meta: missing required member "kind" [required])");

    std::string const patterns =
        one_of({variant(R"({"pattern": "^pro"})", "code"), variant(R"({"pattern": "^inst"})", "site")});
    CHECK(errors(patterns, R"({"site":"x","kind":"institutional"})") ==
          "1:9: site: expected integer, got string [invalid_type]");
    CHECK(errors(patterns, R"({"kind":"x"})") ==
          R"(1:9: kind: must be a match for "^pro" or a match for "^inst", got "x" [one_of])");

    auto const pair = [](int kind, int version, std::string_view type) {
        return fmt::format(
            R"({{"required": ["k", "v"], "properties": {{"k": {{"const": {}}}, "v": {{"const": {}}}, "n": {{"type": "{}"}}}}}})",
            kind, version, type);
    };
    std::string const compound =
        one_of({pair(1, 1, "null"), pair(1, 2, "string"), pair(2, 1, "boolean"), pair(2, 3, "array")});
    CHECK(errors(compound, R"({"n":0,"v":1.0,"k":2})") ==
          "1:6: n: expected boolean, got number [invalid_type]");
    CHECK(errors(compound, R"({"v":9,"k":1})") == "1:6: v: must be 1 or 2, got 9 [one_of]");
}

TEST_CASE("a branch may be an if whose else never holds, or a group of its own") {
    auto const gated = [](std::string_view tag, std::string_view type) {
        return fmt::format(
            R"({{"if": {{"properties": {{"kind": {{"const": "{}"}}}}}}, "then": {{"properties": {{"n": {{"type": "{}"}}}}}}, "else": {{"propertyNames": false}}}})",
            tag, type);
    };
    std::string const nested =
        one_of({gated("a", "null"), one_of({gated("b", "string"), gated("c", "array")})});
    CHECK(errors(nested, R"({"n":0,"kind":"c"})") == "1:6: n: expected array, got number [invalid_type]");
    CHECK(errors(nested, R"({"n":0,"kind":"d"})") ==
          R"(1:15: kind: must be "a", "b" or "c", got "d" [one_of])");
}

TEST_CASE("without a tag, the members choose the branch") {
    std::string const payment =
        one_of({R"({"required": ["card"], "properties": {"card": {"type": "integer"}}})",
                R"({"required": ["iban"], "properties": {"iban": {"type": "integer"}}})"});
    CHECK(errors(payment, R"({"iban":"x"})") == "1:9: iban: expected integer, got string [invalid_type]");
    CHECK(
        errors(payment, "{}") ==
        R"(1:1: matches none of the 2 alternatives: missing required member "card"; or missing required member "iban" [one_of])");
    CHECK(errors(one_of({R"({"properties": {"a": {"minimum": 1}}, "additionalProperties": false})",
                         R"({"properties": {"b": {"minimum": 1}}, "additionalProperties": false})"}),
                 R"({"b":0})") == "1:6: b: must be at least 1, got 0 [minimum]");
    // The second branch lacks nothing, but the shape is right for the first.
    CHECK(errors(one_of({R"({"required": ["shape", "box"], "properties": {"shape": {"type": "object"}}})",
                         R"({"required": ["shape"], "properties": {"shape": {"type": "null"}}})"}),
                 R"({"shape":{}})") == R"(1:1: missing required member "box" [required])");
}

TEST_CASE("a branch that requires a member which it forbids never passes") {
    CHECK_FALSE(accepts(
        sluice::compile(
            R"({"anyOf": [{"maxProperties": 0}, {"required": ["b"], "additionalProperties": false}]})"),
        R"({"b": 1})"));
}

TEST_CASE("a fault is told once, however many ways lead to it") {
    std::string const integer = R"("properties": {"n": {"type": "integer"}})";
    std::string const expected = "1:6: n: expected integer, got string [invalid_type]";
    CHECK(errors(R"({"anyOf": [{"required": ["a"], )" + integer + R"(}, {"required": ["b"], )" + integer +
                     "}]}",
                 R"({"n":"x","a":1,"b":1})") == expected);
    CHECK(errors(R"({"allOf": [{)" + integer + "}, {" + integer + "}]}", R"({"n":"x"})") == expected);
    CHECK(errors("{" + integer + R"(, "if": {"required": ["on"]}, "then": {)" + integer + "}}",
                 R"({"n":"x","on":1})") == expected);
    CHECK(errors(R"({"anyOf": [{)" + integer + R"(}, {"properties": {"n": {"type": "null"}}}]})",
                 R"({"n":"x"})") == "1:6: n: expected integer or null, got string [any_of]");
}

TEST_CASE("a missing inner tag that is also required outright is told once") {
    auto const branch = [](std::string const& kind) {
        return R"({"properties": {"meta": {"required": ["kind"], "properties": {"kind": {"const": ")" + kind +
               R"("}}}}})";
    };
    CHECK(errors(R"({"properties": {"meta": {"required": ["kind"]}}, )" +
                     one_of({branch("a"), branch("b")}).substr(1),
                 R"({"meta": {}})") == R"(1:10: meta: missing required member "kind" [required])");
}

TEST_CASE("an inner tag's fault is told once, whichever value's rules find it") {
    auto const kinds = [](std::string const& before, std::string const& after) {
        auto const branch = [&](std::string const& kind) {
            return before + R"({"required": ["kind"], "properties": {"kind": {"const": ")" + kind + R"("}})" +
                   after;
        };
        return one_of({branch("a"), branch("b")});
    };
    auto const under_meta = [&](std::string const& own, std::string const& message) {
        return R"({"properties": {"meta": )" + own + "}, " +
               kinds(R"({"properties": {"meta": )", message + "}}}").substr(1);
    };
    CHECK(errors(under_meta(R"({"required": ["kind"], "errorMessage": "Say what it is"})",
                            R"(, "errorMessage": "Say what it is")"),
                 R"({"meta": {}})") == "1:10: meta: Say what it is [required]");
    std::string const two_groups = under_meta(kinds("", "}"), "");
    CHECK(errors(two_groups, R"({"meta": {}})") ==
          R"(1:10: meta: missing required member "kind" [required])");
    CHECK(errors(two_groups, R"({"meta": {"kind": "c"}})") ==
          R"(1:19: meta.kind: must be "a" or "b", got "c" [one_of])");
}

TEST_CASE("the types of nested groups are named once") {
    CHECK(errors(R"({"anyOf": [{"properties": {"n": {"type": ["string", "null"]}}},
                               {"properties": {"n": {"type": ["string", "array"]}}}]})",
                 R"({"n": 1})") == "1:7: n: expected array, string or null, got number [any_of]");
}

TEST_CASE("a rule that is written twice gives each error once, however many wait") {
    constexpr std::size_t count = 20'000;
    std::string const rule = R"("properties": {"v": {"items": {"type": "integer"}}})";
    std::string const input = R"({"v": [)" + repeated("\"x\",", count) + R"(1], "a": 1, "gap": ")" +
                              repeated("g", 40'000) + R"(", "b": 1})";
    for (char const* const layout :
         {R"({{{0}, "if": {{"required": ["a"]}}, "then": {{{0}}}}})",
          R"({{{0}, "anyOf": [{{{0}, "required": ["a"]}}, {{{0}, "required": ["b"]}}]}})",
          R"({{"dependentSchemas": {{"a": {{{0}}}, "b": {{{0}}}}}}})"}) {
        CAPTURE(layout);
        CHECK(places_of_errors(fmt::format(fmt::runtime(layout), rule), input) == std::pair{count, count});
    }
}

TEST_CASE("a group that is written twice gives each error once, however many there are") {
    constexpr std::size_t count = 200;
    std::string required;
    for (std::size_t name = 0; name < count; ++name)
        required += fmt::format(R"({}"m{}")", name == 0 ? "" : ",", name);
    std::string const rule = R"({"properties": {"v": {"required": [)" + required + R"(], "anyOf": [
        {"properties": {"w": {"items": {"type": "integer"}}}}, {"properties": {"w": {"items": {"type": "null"}}}}]}}})";
    std::string const input = R"({"v": {"w": [)" + repeated("\"x\",", count - 1) +
                              R"("x"]}, "a": 1, "gap": ")" + repeated("g", 40'000) + R"(", "b": 1})";
    CHECK(places_of_errors(fmt::format(R"({{"dependentSchemas": {{"a": {0}, "b": {0}}}}})", rule), input) ==
          std::pair{2 * count, count + 1});
}

TEST_CASE("a repeated name does not make the choice of errors depend on their number") {
    std::string const schema = R"({"anyOf": [
        {"required": ["a"], "properties": {"v": {"properties": {"x": {"items": {"type": "integer"}}}}}},
        {"required": ["b"], "properties": {"v": {"maxProperties": 1}, "u": {"type": "null"}}}]})";
    auto const items = [](std::size_t count) { return "[" + repeated("\"x\",", count) + "1]"; };
    for (std::size_t count = 110; count < 115; ++count)
        CHECK(places_of_errors(schema, R"({"a": 1, "v": {"x": )" + items(400) +
                                           R"(, "y": 1}, "u": 1, "v": {"x": )" + items(count) + "}}")
                  .first == 1);
}

TEST_CASE("no error is lost that a branch shares with the schema around it") {
    constexpr std::size_t count = 3000;
    char const* const schema = R"({"$defs": {"ints": {"properties": {"v": {"items": {"type": "integer"}}}}},
        "properties": {"a": {"$ref": "#/$defs/ints"}},
        "if": {"required": ["z"]}, "else": {"properties": {"a": {"$ref": "#/$defs/ints"}}},
        "anyOf": [{"required": ["a"], "properties": {"a": {"properties": {"v": {"items": {"type": "null"}}}}}},
                  {"required": ["b"], "properties": {"a": {"$ref": "#/$defs/ints"}}}]})";
    std::string const input = R"({"a": {"v": [)" + repeated("\"x\",", count - 1) + R"("x"]}})";
    CHECK(places_of_errors(schema, input) == std::pair{2 * count, count});
}

TEST_CASE("duplicates that went to disk are listed once under any alternative") {
    constexpr std::size_t count = 30'000;
    std::string items;
    for (std::size_t item = 0; item < 300'000 + count; ++item)
        items += fmt::format("{},", item % 300'000);
    std::string const input = R"({"v": [)" + items + R"(-1], "a": 1, "b": 1})";
    std::string const rule = R"("properties": {"v": {"uniqueItems": true}})";
    for (char const* const layout :
         {R"({{"allOf": [{{{0}}}, {{{0}}}]}})", R"({{{0}, "if": {{"required": ["a"]}}, "then": {{{0}}}}})",
          R"({{"if": {{"required": ["a"]}}, "then": {{{0}}}}})",
          R"({{"anyOf": [{{{0}, "required": ["a"]}}, {{{0}, "required": ["b"]}}]}})"}) {
        CAPTURE(layout);
        CHECK(places_of_errors(fmt::format(fmt::runtime(layout), rule), input, {.memory = 1U << 20U}) ==
              std::pair{count, count});
    }
}

TEST_CASE("the errors of an inner value pass through every group around it") {
    constexpr std::size_t depth = 30;
    constexpr std::size_t bad = 100; // At each level, before the inner value and again after it.
    std::string const items = "[" + repeated("\"x\",", bad) + "1]";
    auto const nested = [&](std::string const& tags) {
        return repeated("{" + tags + R"(, "v": )" + items + R"(, "k": )", depth) + R"({"a": 1})" +
               repeated(R"(, "w": )" + items + "}", depth);
    };
    std::string const members = R"("properties": {"v": {"items": {"type": "integer"}},
                                                  "w": {"items": {"type": "integer"}}, "k": {"$ref": "#"}})";
    std::string const schema =
        fmt::format(R"({{"anyOf": [{{"required": ["a"], {0}}}, {{"required": ["b"], {0}}}]}})", members);
    constexpr std::size_t count = 2 * bad * depth;
    CHECK(places_of_errors(schema, nested(R"("a": 1)")) == std::pair{count, count});
    CHECK(places_of_errors(schema, nested(R"("a": 1, "b": 1)")) == std::pair{count, count});
}

TEST_CASE("a member that another branch allows is noticed among many errors") {
    std::string const many = "[" + repeated("\"x\",", 2000) + "1]";
    std::string const input = R"({"a": 1, "v": )" + many + R"(, "n": 1, "w": )" + many + "}";
    for (std::string const of_other : {R"({"$ref": "#/$defs/ints"})", R"({"type": "null"})"}) {
        auto const schema = [&](std::string_view type) {
            return fmt::format(R"({{"$defs": {{"ints": {{"items": {{"type": "integer"}}}}}}, "anyOf": [
                {{"required": ["a"], "properties": {{"v": {0}, "n": {{"type": "null"}}, "w": {0}}}}},
                {{"required": ["b"], "properties": {{"v": {1}, "n": {{"type": "{2}"}}, "w": {1}}}}}]}})",
                               R"({"$ref": "#/$defs/ints"})", of_other, type);
        };
        CAPTURE(of_other);
        CHECK(places_of_errors(schema("string"), input).first == 4001);
        CHECK(places_of_errors(schema("integer"), input).first == 1);
    }
}

TEST_CASE("a fault is not lost when its value is judged for each of several branches") {
    std::string const wants_text = R"({"items": {"type": "string"}})";
    sluice::schema const rules = sluice::compile(one_of({variant(R"({"const": "a"})", "rows", wants_text),
                                                         variant(R"({"const": "b"})", "rows", wants_text)}));
    std::string const rows = R"({"rows": [)" + repeated("\"x\",", 20'000) + R"(1, 2, "x"], "kind": )";
    for (std::string const tag : {R"("a"})", R"("b"})"})
        CHECK(run(rules, rows + tag, {}, {.lane = &sluice::detail::default_kernel()}).errors.size() == 2);
}

TEST_CASE("errors that have waited on a tag keep their place") {
    CHECK(errors(R"({"properties": {"b": false}, )" + std::string{shapes}.substr(1),
                 R"({"w":-1,"b":0,"type":"box"})") == "1:6: w: must be at least 0, got -1 [minimum]\n1:13: "
                                                      "b: the member \"b\" is not allowed [properties]");
    CHECK(errors(R"({"unevaluatedProperties": false, )" + std::string{shapes}.substr(1),
                 R"({"w":1,"type":"oval"})") ==
          R"(1:15: type: must be "circle" or "box", got "oval" [one_of])");
}

TEST_CASE("a group of constants is a list") {
    std::string const codes = one_of({R"({"const": "a", "title": "A"})", R"({"const": "b"})",
                                      R"({"enum": ["c", "d"]})", R"({"const": "e", "type": "string"})"});
    CHECK(errors(codes, R"("d")").empty());
    CHECK(errors(codes, R"("f")") == R"(1:1: must be "a", "b", "c", "d" or "e", got "f" [one_of])");
    CHECK(errors(codes, "1") == "1:1: expected string, got number [one_of]");
    CHECK_FALSE(accepts(sluice::compile(one_of(
                            {R"({"const": 1})", R"({"const": 2})", R"({"const": 3})", R"({"const": 1.0})"})),
                        "1"));
}

TEST_CASE("every fault is listed wherever the tag stands", "[threads]") {
    constexpr std::size_t pairs = 40'000; // Their faults do not fit in memory.
    std::string const input = R"({"rows": [)" + repeated("\"x\",\n1,", pairs) + R"(1], "kind": "ints"})";
    sluice::schema const rules = sluice::compile(late_tag);
    trace const streamed = run(rules, input, {.at = "/rows"});
    REQUIRE(streamed.errors.size() == pairs);
    CHECK(streamed.errors.back().pointer == fmt::format("/rows/{}", 2 * pairs - 2));
    CHECK(streamed.errors.back().line == pairs);
    CHECK(std::ranges::is_sorted(streamed.errors, {}, &sluice::error::offset));
    CHECK(streamed.valid == std::vector<std::string>(pairs + 1, "1"));
    trace const divided = run(rules, input, {.at = "/rows"},
                              {.lane = &sluice::detail::default_kernel(), .threads = 3, .batch_size = 4096});
    CHECK((divided.text() == streamed.text()));
    CHECK(divided.totals.worker_bytes > input.size() / 4);

    trace const held = run(rules, input, {.at = "/rows", .spill = false}, {.routes = false});
    CHECK(held.errors.size() == pairs);
    CHECK((held.errors == streamed.errors));
    trace const cut_short =
        run(rules, input, {.at = "/rows", .memory = 1, .spill = false}, {.routes = false});
    CHECK(cut_short.totals.unchecked);
    CHECK(cut_short.errors.back().code == "limit");
    CHECK(cut_short.errors.size() > 1000);
}

TEST_CASE("faults of a branch that is not meant leave a document valid") {
    std::string const input = R"({"rows": [)" + repeated("1,", 80'000) + R"(1], "kind": "ints"})";
    CHECK(run(sluice::compile(late_tag), input, {.memory = 1, .spill = false}).totals.valid);
    CHECK(run(sluice::compile(late_tag), input, {.at = "/rows"}).valid.size() == 80'001);
}

TEST_CASE("the event engine sees only what is wrong in a record") {
    std::string const line =
        R"({"note": ")" + repeated("n", 200) + R"(", "rows": [1, "x", 3], "kind": "ints"})" + "\n";
    trace const found = run(sluice::compile(late_tag), repeated(line, 10), ndjson,
                            {.lane = &sluice::detail::default_kernel()});
    CHECK(found.errors.size() == 10);
    CHECK(found.totals.fast_bytes == 10 * (line.size() - 3));
}

TEST_CASE("a member that is a tag in one group may hold a tag in another") {
    sluice::schema const rules = sluice::compile(R"({
        "oneOf": [{"properties": {"a": {"const": true}}}, {"properties": {"a": {"enum": [false, 1, "s"]}}}],
        "anyOf": [{"properties": {"a": {"properties": {"k": {"const": "x"}}}}},
                  {"properties": {"a": {"properties": {"k": {"const": "y"}}}}}]})");
    for (std::string const tag : {"true", "false", "1", "1.0", "\"s\""})
        CHECK(accepts(rules, R"({"a": )" + tag + "}"));
    for (std::string const tag : {"null", "2", "\"x\"", "[]", R"({"k": "x"})"})
        CHECK_FALSE(accepts(rules, R"({"a": )" + tag + "}"));
}

TEST_CASE("no error blames a member that another possible branch allows") {
    char const* const schema = R"({"anyOf": [
        {"required": ["at"], "properties": {"at": {"type": "string"}}},
        {"required": ["start", "end"], "properties": {"at": {"type": ["string", "null"]}}}]})";
    CHECK(errors(schema, R"({"at": null})") ==
          "1:1: matches none of the 2 alternatives: at: expected string, got null; or missing required "
          "member \"start\", \"end\" [any_of]");
    CHECK(errors(schema, R"({"at": 1})") == "1:8: at: expected string, got number [invalid_type]");
    CHECK_THAT(errors(R"({"anyOf": [{"items": {"properties": {"id": {"type": "string"}}}},
                                    {"items": {"properties": {"id": {"type": "integer"}}, "required": ["n"]}}]})",
                      R"([{"id": 1}])"),
               has("matches none of the 2 alternatives"));
}

TEST_CASE("items that all lack a member meant the branch of which they lack the least") {
    CHECK(
        errors(
            R"({"oneOf": [{"items": {"required": ["url", "date"]}}, {"items": {"required": ["ocid", "id", "date"]}}]})",
            R"([{"ocid": 1}, {"ocid": 2, "id": 2}])") ==
        "1:2: [0]: missing required member \"id\" [required]\n"
        "1:2: [0]: missing required member \"date\" [required]\n"
        "1:15: [1]: missing required member \"date\" [required]");
}

TEST_CASE("the items tell which array was meant, and every bad one is listed") {
    char const* const schema =
        R"({"oneOf": [{"items": {"type": "string"}}, {"items": {"type": "integer", "minimum": 1}}, {"maxItems": 1}]})";
    CHECK(errors(schema, "[0, 5, 6, -1]") == "1:2: [0]: must be at least 1, got 0 [minimum]\n"
                                             "1:11: [3]: must be at least 1, got -1 [minimum]");
    CHECK(errors(schema, R"([0, "a", "b", "c"])") == "1:2: [0]: expected string, got number [invalid_type]");
    trace const found = replay(sluice::compile(schema), R"(["a", )" + repeated("0, 1, 2, ", 100) + "3]");
    CHECK((found.errors.size() == 101 && found.errors.front().pointer == "/0"));
}

TEST_CASE("a tag's constant rules out other values only where it must hold") {
    std::string const schema =
        one_of({variant(R"({"allOf": [{"const": "1"}]})", "a"), variant(R"({"const": ""})", "b"),
                variant(R"({"anyOf": [{"const": "c"}, {"pattern": "^d", "type": "string"}]})", "c"),
                variant(R"({"enum": ["e", 1]})", "e")});
    for (auto const& [kind, member] :
         {std::pair{R"("1")", "a"}, {R"("")", "b"}, {R"("dd")", "c"}, {"1", "e"}}) {
        CAPTURE(kind);
        CHECK(errors(schema, fmt::format(R"({{"kind": {}, "{}": 0}})", kind, member)).empty());
        CHECK(errors(schema, fmt::format(R"({{"kind": {}}})", kind)) ==
              fmt::format(R"(1:1: missing required member "{}" [required])", member));
    }
}

TEST_CASE("one record's tag does not choose the branch of the next, where tags are too costly to judge") {
    std::string levels = R"("0": {"minLength": 1})";
    for (int level = 1; level < 12; ++level)
        levels +=
            fmt::format(R"(, "{0}": {{"allOf": [{{"$ref": "#/$defs/{1}"}}, {{"$ref": "#/$defs/{1}"}}]}})",
                        level, level - 1);
    auto const branch = [](std::string_view name) {
        return variant(
            fmt::format(R"({{"enum": ["a", "b"], "allOf": [{{"const": "{}"}}, {{"$ref": "#/$defs/11"}}]}})",
                        name),
            name);
    };
    std::string const schema =
        R"({"$defs": {)" + levels + "}, " + one_of({branch("a"), branch("b")}).substr(1);
    std::string const second = "{\"kind\": \"b\"}\n";
    CHECK_FALSE(errors(schema, "\n" + second, ndjson).empty());
    CHECK(errors(schema, "{\"kind\": \"a\", \"a\": 1}\n" + second, ndjson) ==
          errors(schema, "\n" + second, ndjson));
}

TEST_CASE("a tag that no branch takes is blamed alone, unless its name is repeated") {
    std::string const schema = R"({"required": ["id"], )" + std::string{shapes}.substr(1);
    CHECK(errors(schema, "{\"type\": \"cone\", \"w\": -1}\n", ndjson) ==
          "1:1: missing required member \"id\" [required]\n"
          "1:10: type: must be \"circle\" or \"box\", got \"cone\" [one_of]");
    CHECK_FALSE(accepts(sluice::compile(schema), R"({"id": 1, "type": "cone", "type": "box", "w": 1})"));
}
