// No shortcut supports a `predicate_rule`, so it stands for any kind of rule that may be added. Wherever it
// stands, each path must enforce it.

#include "api/access.hpp"
#include "compiler/keywords.hpp"
#include "schema/analysis.hpp"
#include "support/files.hpp"
#include "support/replay.hpp"
#include "support/shard_runner.hpp"

namespace testing::unknown_rules {

using namespace sluice::detail;

/// Makes the root, given a way to add nodes, and a node that has the rule and no other.
using recipe = std::function<node const*(std::function<node&()> const& add, node& odd)>;

bool is_not_two(scalar const& value, std::uint64_t children) {
    return (value.kind & kind::container) != 0
               ? children != 2
               : value.text != "2" && value.text != "two" && value.kind != kind::null;
}

std::shared_ptr<program const> program_of(recipe const& make, hasher const& hashes) {
    auto made = std::make_shared<program>();
    auto const add = [&]() -> node& { return made->nodes.emplace_back(); };
    node& odd = add();
    odd.predicates.push_back({keyword::constant, "anything but two", is_not_two});
    made->root = make(add, odd);
    made->hashes = &hashes;
    analyse(*made);
    return made;
}

node& with_member(node& object, std::string_view name, node const& value) {
    std::uint32_t const number = object.object.mention(name);
    object.object.properties[number] = &value;
    return object;
}

node& with_edges(node& source, std::vector<edge> edges) {
    source.edges = std::move(edges);
    return source;
}

node& of_type(node& schema, kind_set kinds) {
    schema.values.kinds = kinds;
    return schema;
}

node& with_items(node& array, node const& item) {
    array.array.rest = &item;
    return array;
}

struct place {
    char const* name;
    char const* before; ///< The text around the value.
    char const* after;
    recipe make;
};

std::vector<place> places() {
    return {
        {"the root", "", "", [](auto const&, node& odd) { return &odd; }},
        {"a member", R"({"x": 0, "a": )", "}",
         [](auto const& add, node& odd) { return &with_member(add(), "a", odd); }},
        {"an item", "[", "]", [](auto const& add, node& odd) { return &with_items(add(), odd); }},
        {"a nested item", R"({"a": [[)", "]]}",
         [](auto const& add, node& odd) {
             return &with_member(add(), "a", with_items(add(), with_items(add(), odd)));
         }},
        {"a unique item", R"({"a": [0, )", "]}",
         [](auto const& add, node& odd) {
             node& set = with_items(add(), odd);
             set.array.unique.emplace_back();
             return &with_member(add(), "a", set);
         }},
        {"contains", "[", "]",
         [](auto const& add, node& odd) {
             node& array = add();
             array.array.contains = &odd;
             return &array;
         }},
        {"allOf", "", "",
         [](auto const& add, node& odd) {
             return &with_edges(add(), {{role::all, &odd}});
         }},
        {"anyOf", "", "",
         [](auto const& add, node& odd) {
             return &with_edges(add(), {{role::any, &of_type(add(), kind::boolean)}, {role::any, &odd}});
         }},
        {"not not", "", "",
         [](auto const& add, node& odd) {
             return &with_edges(add(), {{role::negated, &with_edges(add(), {{role::negated, &odd}})}});
         }},
        {"if", "", "",
         [](auto const& add, node& odd) {
             return &with_edges(add(),
                                {{role::condition, &odd}, {role::otherwise, &of_type(add(), kind::boolean)}});
         }},
        {"a member under oneOf", R"({"a": )", "}",
         [](auto const& add, node& odd) {
             node& other = with_member(add(), "a", of_type(add(), kind::boolean));
             return &with_edges(add(), {{role::one, &with_member(add(), "a", odd)}, {role::one, &other}});
         }},
    };
}

TEST_CASE("a rule that no shortcut knows is enforced on every path", "[threads]") {
    std::pair<char const*, char const*> const good_and_bad[]{{"3", "2"},
                                                             {R"("one")", R"("two")"},
                                                             {"1.5", "null"},
                                                             {"[7]", "[7, 8]"},
                                                             {R"({"p": 1})", R"({"p": 1, "q": 1})"}};
    for (place const& at : places()) {
        sluice::schema const rules = sluice::detail::access::wrap(program_of(at.make, hasher::of_process()));
        for (auto const& [good_value, bad_value] : good_and_bad) {
            std::string const good = at.before + std::string{good_value} + at.after;
            std::string const bad = at.before + std::string{bad_value} + at.after;
            CAPTURE(at.name, bad);
            CHECK(accepts(rules, good));
            CHECK_FALSE(accepts(rules, bad));
            CHECK_FALSE(sluice::quick_check{rules}.passes(bad));

            // Among many records: as lines on workers, as ranges of a document, and in shards.
            std::string const lines = repeated(good + "\n", 40) + bad + "\n" + good + "\n";
            CHECK(run(rules, lines, ndjson, {.lane = &default_kernel(), .threads = 3, .batch_size = 64})
                      .invalid == std::vector{bad});
            std::string const array = "[" + repeated(good + ",", 200) + bad + "]";
            CHECK(run(rules, array, {.scope = sluice::schema_scope::each}, {&default_kernel()})
                      .invalid.size() == 1);
            scratch const folder;
            std::mt19937 random{std::seed_seq::result_type{1}};
            sharded::shard_runner job{std::bind_front(program_of, at.make), {.options = ndjson}};
            job.cut({folder.write("a.ndjson", lines)}, 100, random);
            job.scan_all();
            CHECK(job.finish().totals.invalid_records == 1);
        }
    }
}

TEST_CASE("a rule that no shortcut knows holds for the array of records, and shards refuse it") {
    recipe const root = places().front().make;
    sluice::options const as_array{.input = ndjson.input, .scope = sluice::schema_scope::as_array};
    sluice::schema const rules = sluice::detail::access::wrap(program_of(root, hasher::of_process()));
    CHECK(errors(rules, "1\n1\n", as_array) == "1:1: must be anything but two, got array [const]");
    CHECK(errors(rules, "1\n1\n1\n", as_array).empty());
    CHECK_THROWS_WITH((sharded::shard_runner{std::bind_front(program_of, root), {.options = as_array}}),
                      has("cannot be sharded"));
}

// A keyword that is declared and never lowered, or whose rule has no kind, would let everything pass.
TEST_CASE("every keyword that constrains refuses a value on every path") {
    struct sample {
        char const* schema;
        char const* refused;
        sluice::dialect dialect = sluice::dialect::draft2020_12;
    };
    std::map<std::string_view, sample> const samples{
        {"$ref", {R"("$ref": "#/$defs/no", "$defs": {"no": false})", "1"}},
        {"$dynamicRef", {R"("$dynamicRef": "#/$defs/no", "$defs": {"no": false})", "1"}},
        {"$recursiveRef",
         {R"("items": {"$recursiveRef": "#"}, "type": "array")", "[1]", sluice::dialect::draft2019_09}},
        {"allOf", {R"("allOf": [false])", "1"}},
        {"anyOf", {R"("anyOf": [false, false])", "1"}},
        {"oneOf", {R"("oneOf": [true, true])", "1"}},
        {"not", {R"("not": true)", "1"}},
        {"if", {R"("if": {"const": 1}, "then": false)", "1"}},
        {"then", {R"("if": true, "then": false)", "1"}},
        {"else", {R"("if": false, "else": false)", "1"}},
        {"properties", {R"("properties": {"a": false})", R"({"a": 1})"}},
        {"patternProperties", {R"("patternProperties": {"^a": false})", R"({"a": 1})"}},
        {"additionalProperties", {R"("additionalProperties": false)", R"({"a": 1})"}},
        {"unevaluatedProperties", {R"("unevaluatedProperties": false)", R"({"a": 1})"}},
        {"propertyNames", {R"("propertyNames": {"const": "b"})", R"({"a": 1})"}},
        {"dependencies", {R"("dependencies": {"a": ["b"]})", R"({"a": 1})"}},
        {"dependentSchemas", {R"("dependentSchemas": {"a": false})", R"({"a": 1})"}},
        {"dependentRequired", {R"("dependentRequired": {"a": ["b"]})", R"({"a": 1})"}},
        {"required", {R"("required": ["b"])", R"({"a": 1})"}},
        {"minProperties", {R"("minProperties": 2)", R"({"a": 1})"}},
        {"maxProperties", {R"("maxProperties": 0)", R"({"a": 1})"}},
        {"items", {R"("items": false)", "[1]"}},
        {"prefixItems", {R"("prefixItems": [false])", "[1]"}},
        {"additionalItems",
         {R"("items": [true], "additionalItems": false)", "[1, 2]", sluice::dialect::draft7}},
        {"unevaluatedItems", {R"("unevaluatedItems": false)", "[1]"}},
        {"contains", {R"("contains": {"const": 2})", "[1]"}},
        {"minContains", {R"("contains": true, "minContains": 2)", "[1]"}},
        {"maxContains", {R"("contains": true, "maxContains": 1)", "[1, 2]"}},
        {"minItems", {R"("minItems": 2)", "[1]"}},
        {"maxItems", {R"("maxItems": 0)", "[1]"}},
        {"uniqueItems", {R"("uniqueItems": true)", "[1, 1]"}},
        {"uniqueKeys", {R"("uniqueKeys": ["/a"])", R"([{"a": 1}, {"a": 1}])"}},
        {"ordering", {R"("ordering": [{"by": "/a"}])", R"([{"a": 2}, {"a": 1}])"}},
        {"type", {R"("type": "string")", "1"}},
        {"enum", {R"("enum": [2])", "1"}},
        {"const", {R"("const": 2)", "1"}},
        {"multipleOf", {R"("multipleOf": 2)", "1"}},
        {"minimum", {R"("minimum": 2)", "1"}},
        {"maximum", {R"("maximum": 0)", "1"}},
        {"exclusiveMinimum", {R"("exclusiveMinimum": 1)", "1"}},
        {"exclusiveMaximum", {R"("exclusiveMaximum": 1)", "1"}},
        {"minLength", {R"("minLength": 2)", R"("a")"}},
        {"maxLength", {R"("maxLength": 0)", R"("a")"}},
        {"pattern", {R"("pattern": "b")", R"("a")"}},
        {"format", {R"("format": "date")", R"("a")"}},
    };
    for (keyword_entry const& entry : keyword_entries()) {
        // `nullable` only ever allows more.
        if (!entry.constrains() || entry.name.ends_with("nullable"))
            continue;
        CAPTURE(entry.name);
        REQUIRE(samples.contains(entry.name));
        sample const& given = samples.at(entry.name);
        sluice::schema const rules = sluice::compile("{" + std::string{given.schema} + "}",
                                                     {.dialect = given.dialect, .assert_formats = true});
        CHECK_FALSE(accepts(rules, given.refused));
        CHECK_FALSE(sluice::quick_check{rules}.passes(given.refused));
    }
}

} // namespace testing::unknown_rules
