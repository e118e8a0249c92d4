#include "support/replay.hpp"

using namespace testing;

TEST_CASE("every fault of every item is reported") {
    CHECK(errors(R"({"items": {"type": "integer", "minimum": 1, "multipleOf": 2}})", "[2, -1,\n \"x\"]") ==
          "1:5: [1]: must be at least 1, got -1 [minimum]\n"
          "1:5: [1]: must be a multiple of 2, got -1 [multiple_of]\n"
          "2:2: [2]: expected integer, got string [invalid_type]");
}

TEST_CASE("tuples") {
    auto const* const closed =
        R"({"items": [{"type": "string"}, {"type": "number"}], "additionalItems": false})";
    CHECK(errors(closed, R"(["a"])").empty());
    CHECK(errors(closed, R"([1, 2, 3, 4])") ==
          "1:2: [0]: expected string, got number [invalid_type]\n"
          "1:8: [2]: no item is allowed at this index; the array may have only 2 [additional_items]\n"
          "1:11: [3]: no item is allowed at this index; the array may have only 2 [additional_items]");
    CHECK(errors(R"({"prefixItems": [true], "items": false})", "[1,2]") ==
          "1:4: [1]: no item is allowed at this index; the array may have only 1 [items]");
}

TEST_CASE("lengths and contains are reported when they become certain") {
    CHECK(errors(R"({"minItems": 2})", " [1]") ==
          "1:2: array must have at least 2 items, got 1 [min_length]");
    CHECK(errors(R"({"maxItems": 2, "items": {"maximum": 3}})", "[1,2,3,4,1]") ==
          "1:6: array must have at most 2 items [max_length]\n1:8: [3]: must be at most 3, got 4 [maximum]");
    CHECK(errors(R"({"contains": {"const": 1}, "maxContains": 1})", "[1,0,1,1]") ==
          "1:6: array must contain at most 1 matching item; a matching item is 1 [max_contains]");
    CHECK(errors(R"({"contains": {"const": 1}})", "[0]") ==
          "1:1: array must contain at least 1 matching item, got 0; a matching item is 1 [contains]");
}

TEST_CASE("equality") {
    sluice::schema const unique = sluice::compile(R"({"uniqueItems": true})");
    for (std::string const pair :
         {"1, 1.0", "1, 10e-1", "0, -0.0", "12.50, 1.25e1", "1e30, 1000000000000000000000000000000",
          R"("é", "\u00e9")", R"({"a":1,"b":[2]}, {"b":[2.0],"\u0061":1})", "-7, -7.00"})
        CHECK_FALSE(accepts(unique, "[" + pair + "]"));
    for (std::string const pair :
         {"9007199254740992, 9007199254740993", "true, 1", "[1,2], [2,1]", R"("1", 1)", "[], {}",
          R"({"a":1,"b":2}, {"a":2,"b":1})", "[[1],2], [1,[2]]", R"(["ab",""], ["a","b"])", "7, -7",
          "0.12345678901234567890123, 0.12345678901234567890124"})
        CHECK(accepts(unique, "[" + pair + "]"));
    std::string const long_string = '"' + repeated("é\\n", 5000) + '"';
    CHECK_FALSE(accepts(unique, "[" + long_string + "," + long_string + "]"));
    CHECK(errors(unique, "[5,6,5,5]") == "1:6: duplicate value at indices [0, 2] [unique]\n"
                                         "1:8: duplicate value at indices [0, 3] [unique]");
}

TEST_CASE("uniqueKeys") {
    auto const* const schema = R"({"uniqueKeys": ["/a/0", "/b"]})";
    CHECK(errors(schema, R"([{"a":[1],"b":null}, {"a":[1]}, {"a":{"0":1.0}}])") ==
          "1:33: duplicate key at indices [1, 2] [unique]");
    CHECK(errors(schema, R"([{"a":[1],"a":[]}, 7])") == "1:20: duplicate key at indices [0, 1] [unique]");
}

TEST_CASE("ordering") {
    auto const* const schema = R"({"ordering": [{"by": "/n", "direction": "desc"}, {"by": "/s"}]})";
    CHECK(errors(schema, R"([{"n":10,"s":"b"}, {"n":9.5,"s":"a"}, {"n":95e-1,"s":"a"}])").empty());
    CHECK(errors(schema, R"([{"n":1,"s":"b"}, {"n":1,"s":"a"}])") ==
          R"(1:19: items must be in ascending order by "/s", got "a" after "b" [ordering])");
    sluice::schema const rising = sluice::compile(R"({"ordering": [{"by": ""}]})");
    CHECK(accepts(rising, "[-100000002, -100000001, 1000000099, 1000000100, 1.0000e+10, 10000000001]"));
    CHECK_FALSE(accepts(rising, "[1, 2, 1000000100, 1000000099]"));
    CHECK_FALSE(accepts(rising, "[1, 2, 2000000000, 1999999999]"));
    CHECK(errors(schema, R"([{"n":1}])") ==
          R"(1:2: cannot order the item by "/s": expected number or string, got nothing [ordering])");
    CHECK(errors(schema, R"([{"n":1,"s":""}, {"n":"1","s":""}, {"n":2,"s":""}])") ==
          "1:18: cannot order the item by \"/n\": expected number, got string [ordering]\n"
          "1:36: items must be in descending order by \"/n\", got 2 after 1 [ordering]");
}

TEST_CASE("items with faults are still compared") {
    CHECK(errors(R"({"uniqueItems": true, "items": {"additionalProperties": {"type": "null"}}})",
                 "[{\"a\":1,\"b\":[2]},{\"b\":[2.0],\"a\":1e0}]\n", ndjson)
              .ends_with("duplicate value at indices [0, 1] [unique]"));
    CHECK(errors(R"({"uniqueItems": true, "items": {"type": "null"}})", "[\"a\",7,\"\\u0061\"]\n", ndjson)
              .ends_with("duplicate value at indices [0, 2] [unique]"));
}

TEST_CASE("keys and order hold in an array inside a line") {
    sluice::schema const rules = sluice::compile(
        R"({"uniqueKeys": ["/n", "/s"], "ordering": [{"by": "/n", "direction": "desc"}, {"by": "/s"}]})");
    CHECK(accepts(rules, "[]"));
    CHECK(accepts(rules, R"([{"n":2,"s":"b"}, {"n":1,"s":"a"}, {"n":1,"s":"\u0062"}])"));
    for (std::string const broken :
         {R"([{"n":1}])", R"([{"n":1,"s":null}])", R"([{"n":2,"s":"a"}, {"n":1,"s":1}])",
          R"([{"n":1,"s":"a"}, {"n":1.0,"s":"\u0061"}])", R"([{"n":1,"s":"\u0062"}, {"n":1,"s":"\u0061"}])"})
        CHECK_FALSE(accepts(rules, broken));
}

TEST_CASE("cultures and case") {
    auto const in = [](std::string const& specifier) {
        return sluice::compile(R"({"ordering": [{"by": "", )" + specifier + "}]}");
    };
    CHECK(accepts(in(R"("culture": "sv-SE")"), R"(["a", "z", "ä"])"));
    CHECK_FALSE(accepts(in(R"("culture": "de-DE")"), R"(["a", "z", "ä"])"));
    CHECK_FALSE(accepts(in(R"("ignoreCase": false)"), R"(["a", "B"])"));
    CHECK(accepts(in(R"("ignoreCase": true)"), R"(["a", "B", "straße", "STRASSE", "Straße"])"));
    CHECK(accepts(in(R"("culture": "fr", "ignoreCase": true)"), R"(["E", "e", "É"])"));
    CHECK_FALSE(accepts(in(R"("culture": "fr", "ignoreCase": true)"), R"(["é", "E"])"));
    for (std::string const unknown : {"xx-YY", "not a tag", "", "und"})
        CHECK_THROWS_WITH(in(R"("culture": ")" + unknown + '"'), has("#/ordering/0/culture"));
}

TEST_CASE("rules from options span NDJSON lines") {
    sluice::options options = ndjson;
    options.unique_by = {"/id"};
    options.ordered_by = {{"/id"}};
    options.max_items = 3;
    CHECK(errors("true", "{\"id\":2}\n{oops\n{\"id\":1}\n{\"id\":2}\n", options) ==
          "2:2: expected a member name in double quotes or '}', got \"oops\" [syntax]\n"
          "3:1: items must be in ascending order by \"/id\", got 1 after 2 [ordering]\n"
          "4:1: array must have at most 3 items [max_length]\n"
          "4:1: duplicate key at indices [0, 3] [unique]");
    CHECK(replay(sluice::compile("true"), "{\"ID\":2}\n", {.input = ndjson.input, .unique_by = {"/id"}})
              .totals.warnings.size() == 1);
}

TEST_CASE("what the schema describes") {
    using sluice::schema_scope;
    auto const* const input = R"({"x": 1, "list": [{"n": 1}, {"n": "2"}]})";
    CHECK(errors(R"({"properties": {"n": {"type": "number"}}})", input,
                 {.scope = schema_scope::each, .at = "/list"}) ==
          "1:35: list[1].n: expected number, got string [invalid_type]");
    CHECK(errors(R"({"items": {"properties": {"n": {"type": "number"}}}, "minItems": 3})", input,
                 {.scope = schema_scope::as_array, .at = "/list"}) ==
          "1:35: [1].n: expected number, got string [invalid_type]\n1:18: array must have at least 3 items, "
          "got 2 [min_length]");
    CHECK(errors("true", input, {.at = "/x"}) == R"(1:1: there is no array at "/x" [at])");
    CHECK(errors("true", R"([0, {"a": [1, 1]}])", {.at = "/1/a", .unique = true}) ==
          "1:15: [1].a: duplicate value at indices [0, 1] [unique]");
    CHECK(replay(sluice::compile("true"), input).totals.records == 1);
    CHECK(errors(R"({"type": "object"})", "{}\n", {.input = ndjson.input, .scope = schema_scope::as_array}) ==
          "1:1: expected object, got array [invalid_type]");
}

TEST_CASE("an array inside a record spills too") {
    std::string items;
    for (int n = 0; n < 3000; ++n)
        items += std::to_string(n % 2999) + (n < 2999 ? "," : "");
    sluice::schema const rules =
        sluice::compile(R"({"additionalProperties": {"anyOf": [{"type": "null"}, {"uniqueItems": true}]}})");
    std::string const input = "{\"a\": [" + items + ",2998]}";
    CHECK(run(rules, input, {.memory = 1}).text() == run(rules, input, {}).text());
    CHECK(run(rules, input, {}).errors.size() == 2);

    trace const refused = run(rules, input, {.memory = 1, .spill = false});
    CHECK(refused.errors.at(0).code == "limit");
    CHECK((refused.totals.unchecked && !refused.totals.complete));
}

TEST_CASE("validators share a memory pool, and give it all back") {
    auto const pool = std::make_shared<sluice::memory_pool>(1U << 20U);
    {
        sluice::validator validator{sluice::compile("true"),
                                    {.input = ndjson.input, .unique = true, .shared_memory = pool}};
        for (int n = 0; n < 100'000; ++n)
            validator.write(std::to_string(n) + "\n");
        CHECK(pool->used() > pool->size() / 2);
        CHECK(pool->used() <= pool->size());
    }
    CHECK(pool->used() == 0);
}

TEST_CASE("numbers that are written differently are duplicates in a short array") {
    sluice::schema const rules = sluice::compile(R"({"uniqueItems": true})");
    for (std::string const& pair : std::vector<std::string>{
             "150, 1.5e2", "0.05, 5e-2", "0, 0e9", "-0.0, 0", "0.000000000001, 1e-12", "12.5, 1250e-2",
             "1e18, 1000000000000000000", "1.23456789012e3, 1234.56789012", "1e30, 1" + repeated("0", 30),
             "1e70, 1" + repeated("0", 70), "[1e1], [10]"}) {
        CAPTURE(pair);
        CHECK_FALSE(accepts(rules, "[7, " + pair + "]"));
    }
    CHECK(accepts(rules, "[1e70, 1e71, 1e-70, 1e-71, 0, 1e2, -1e2]"));
}
