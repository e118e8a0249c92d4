// Which values are the records, and what becomes of them.

#include "support/replay.hpp"

using namespace testing;

namespace {

using texts = std::vector<std::string>;

constexpr char const* with_id =
    R"({"type": "object", "required": ["id"], "properties": {"id": {"type": "integer"}}})";

texts places(trace const& found) {
    texts all;
    for (sluice::error const& error : found.errors)
        all.push_back(error.pointer + " " + error.code);
    return all;
}

trace selected(texts const& paths, std::string_view input, sluice::options options = {}) {
    options.records = paths;
    return replay(sluice::compile(with_id), input, options);
}

} // namespace

TEST_CASE("records in nested arrays, in an object's values, and under names") {
    trace const nested = selected(
        {"$.pages[*].rows[*]"},
        R"({"n": [1], "pages": [{"rows": [{"id": 1}], "x": [7]}, 5, {}, {"rows": []}, {"rows": [{"id": 2}, {"id": "x"}]}]})");
    CHECK(places(nested) == texts{"/pages/4/rows/1/id invalid_type"});
    CHECK((nested.errors[0].record == 2 && nested.errors[0].path == "pages[4].rows[1].id"));
    CHECK(nested.valid == texts{R"({"id":1})", R"({"id":2})"});

    trace const keyed = selected(
        {"$.*"}, R"({"a": {"id": 1}, "b/\u00e9" : {"id": "x"}, "c": {"id": 3}, "d": [], "e": {"id": 1}})",
        {.unique = true});
    CHECK(places(keyed) == texts{"/b~1é/id invalid_type", "/d invalid_type", " unique"});
    CHECK(keyed.totals.faults.at(0).path == "[*].id");

    auto const* const named =
        R"({"a": {"id": 1}, "b": 2, "it's": {"id": 3}, "list": [{"id": 4}, {"id": 5}], "z": {"id": 6}})";
    CHECK(selected({"$.a"}, named).valid == texts{R"({"id":1})"});
    CHECK(selected({R"($[ 'it\'s' , "a" ])"}, named).valid == texts{R"({"id":1})", R"({"id":3})"});
    CHECK(selected({"$.z", "$.list.*", "$.z"}, named).totals.records == 3);
    CHECK(selected({"$"}, "[1, 2]").totals.records == 1);
}

TEST_CASE("a path applies to each top-level value") {
    std::string const input =
        repeated("{\"rows\": [{\"id\": 1}, {\"id\": 2}]}\n", 2) +
        "{\"rows\": []}\n{}\n{\"rows\": [{\"id\": 3}, {oops\n{\"rows\": [{\"id\": 4}]}\n";
    trace const found = selected({"$.rows[*]"}, input, {.input = ndjson.input, .unique_by = {"/id"}});
    CHECK(places(found) == texts{" unique", " unique", " at", "/rows/1 syntax"});
    CHECK(found.errors[1].indices == std::vector<std::uint64_t>{1, 3});
    CHECK(found.valid.size() == 4);
    CHECK(places(selected({"$.rows[*]"}, R"({"rows": [{}, {"id": 1}]})",
                          {.scope = sluice::schema_scope::as_array})) == texts{" invalid_type"});
}

TEST_CASE("selecting nothing is an error, unless the path reached an empty container") {
    for (std::string const input :
         {R"({"date": []})", R"({"data": 1})", "{}", "[]", R"({"data": [{"row": []}]})"})
        CHECK(places(selected({"$.data[*].rows[*]"}, input)) == texts{" at"});
    for (std::string const input : {R"({"data": []})", R"({"data": {}})", R"({"data": [{"rows": []}]})"})
        CHECK(selected({"$.data[*].rows[*]"}, input).totals.valid);
    CHECK(places(selected({"$.a[*]"}, R"({"a": [], "b": [1,]})")) == texts{"/b syntax"});
}

TEST_CASE("paths that a stream cannot follow are refused by name") {
    for (auto const& [path, cause] :
         std::initializer_list<std::pair<std::string, std::string>>{{"$..a", "descendant"},
                                                                    {"$.a[0]", "index"},
                                                                    {"$.a[1:]", "slice"},
                                                                    {"$[?@.a]", "filter"},
                                                                    {"a", "starts with $"},
                                                                    {"$.a-b", "quotes"},
                                                                    {"$['a", "quote"},
                                                                    {"$['a'", "']'"},
                                                                    {"$.", "must follow"}})
        CHECK_THROWS_WITH(selected({path}, "{}"), has(cause));
    CHECK_THROWS_WITH(selected({"$.*", "$.a[*]"}, "{}"), has("one inside another"));
    CHECK_THROWS_WITH(selected({}, "{}", {.at = "/a", .also_at = {"/a/0/b"}}), has("one inside another"));
}

TEST_CASE("several arrays give their records in input order") {
    sluice::options const options{
        .scope = sluice::schema_scope::each, .at = "/b", .unique = true, .also_at = {"/a", "/c"}};
    trace const found =
        replay(sluice::compile(with_id),
               R"({"a": [{"id": "x"}, {"id": 1}], "b": [{"id": 2}, {"id": 1}], "c": {}})", options);
    CHECK(places(found) == texts{"/a/0/id invalid_type", " unique", " at"});
    CHECK(found.valid == texts{R"({"id":1})", R"({"id":2})"});
}

TEST_CASE("NaN and half a surrogate pair do not hide later faults") {
    sluice::options const each{.scope = sluice::schema_scope::each, .unique = true};
    for (std::string const bad : {"NaN", "-Infinity", "Infinity", R"("a\ud83d")", R"("\udc00 \ud800\u0041")",
                                  R"([1, {"x": NaN, "y": "]}"}])"}) {
        CAPTURE(bad);
        std::string const record = R"({"t": )" + bad + R"(, "id": NaN})";
        trace const found =
            replay(sluice::compile(with_id),
                   "[" + record + R"(, {"id": 1}, )" + record + R"(, {"id": "x"}, NaN])", each);
        texts const all = places(found);
        CHECK(std::ranges::count(all, "/2/id syntax") == 1);
        CHECK(texts(all.end() - 2, all.end()) == texts{"/3/id invalid_type", "/4 syntax"});
        CHECK(found.valid == texts{R"({"id":1})"});
        CHECK((found.invalid.size() == 4 && found.totals.complete));
    }
    CHECK(places(replay(sluice::compile(with_id), R"([{"\ud83d": 1}, {}])", each)) ==
          texts{"/0 syntax", "/1 required"});
    CHECK(replay(sluice::compile("true"), "[NaN, 1]\n", automatic).totals.records == 2);
}

TEST_CASE("outside an item, checking goes on right after NaN") {
    sluice::schema const rules = sluice::compile(
        R"({"properties": {"list": {"uniqueItems": true, "items": {"oneOf": [{"type": "integer"}, {"required": ["a"]}], "maximum": 5}}}, "required": ["z"]})");
    CHECK(places(replay(rules, R"({"list": [NaN, {"a": NaN}, {"a": NaN}, 1.5, NaN, 6.5]})")) ==
          texts{"/list/0 syntax", "/list/1/a syntax", "/list/2/a syntax", "/list/4 syntax", "/list/5 maximum",
                " required"});
    // A fault that waits on an alternative still counts against its record.
    sluice::schema const late = sluice::compile(
        R"({"if": {"required": ["on"]}, "then": {"properties": {"list": {"items": {"minimum": 1}}}}})");
    CHECK(replay(late, R"({"list": [NaN, 0, 1], "on": true})", {.at = "/list"}).valid == texts{"1"});
}

TEST_CASE("a run that stops early routes the records whose verdict is certain") {
    sluice::schema const rules = sluice::compile(R"({"minimum": 0})");
    std::string numbers;
    for (int n = 0; n < 3000; ++n)
        numbers += std::to_string(n == 2000 ? 1000 : n) + "\n";
    for (unsigned const threads : {1U, 3U}) {
        way const how{.lane = &sluice::detail::default_kernel(),
                      .threads = threads,
                      .batch_size = 512,
                      .max_errors = 1};
        trace const stopped = run(rules, "[1, 2, -3, 4]", {.scope = sluice::schema_scope::each}, how);
        CHECK((stopped.valid == texts{"1", "2"} && stopped.invalid == texts{"-3"}));
        // The duplicate is found on disk only after the stop.
        trace const spilled =
            run(rules, numbers + "-1\n5000\n", {.input = ndjson.input, .unique = true, .memory = 1}, how);
        CHECK(spilled.valid.size() == 2999);
        CHECK(spilled.invalid == texts{"1000", "-1"});
    }
}

TEST_CASE("the summary ranks faults, and tells missing members apart") {
    trace const found = replay(sluice::compile(R"({"required": ["a", "b"]})"),
                               "{\"a\": 1}\n{\"b\": 1}\n{\"b\": 1}\n", ndjson);
    CHECK_THAT(found.text(),
               has(R"("faults":[{"path":"","code":"required","member":"a","count":2,"first_line":2},)"
                   R"({"path":"","code":"required","member":"b","count":1,"first_line":1}])"));
}

TEST_CASE("names that vary like ids make one group of faults") {
    sluice::schema const rules =
        sluice::compile(R"({"additionalProperties": {"properties": {"id": false}, "required": ["n"]}})");
    for (std::uint64_t const count : {150U, 5000U}) {
        std::string input = "{";
        for (std::uint64_t i = 0; i < count; ++i)
            input += "\"k" + std::to_string(i) + R"(": {"id": 1, "n": 1}, )";
        std::vector<sluice::fault_group> const groups =
            run(rules, input + R"("last": {}})", {}).totals.faults;
        REQUIRE(groups.size() == 2);
        CHECK((groups[0].path == "[*].id" && groups[0].count == count));
        CHECK((groups[1].path == "last" && groups[1].member == "n"));
    }
}

TEST_CASE("a record with a syntax error that is skipped is passed on in one line") {
    CHECK(selected({"$[*]"}, "[{\"id\": NaN,\n \"a\": [1,  2, \"x\t \\q\",]}]").invalid ==
          texts{"{\"id\":NaN,\"a\":[1,2,\"x\t \\q\",]}"});
}

TEST_CASE("NaN in a record leaves an alternative around the records undecided") {
    sluice::schema const rules = sluice::compile(
        R"({"additionalProperties": {"anyOf": [{"uniqueKeys": ["/a"]}, {"contains": {"const": {"a": [1]}}}]}})");
    CHECK(places(replay(rules, R"({"a": [0, {"a": [NaN]}, 2]})", {.at = "/a"})) == texts{"/a/1/a/0 syntax"});
}

TEST_CASE("a surplus record is reported even if a limit cuts it") {
    CHECK(places(replay(sluice::compile("true"), R"([1, {"a": "xxxxxxxxxxxxxxxx"}])",
                        {.scope = sluice::schema_scope::each, .max_items = 1, .max_input_size = 15})) ==
          texts{" max_length", " limit"});
}

TEST_CASE("a record that does not convert has its own path") {
    auto const found = sluice::validate_as<int>(sluice::compile("true"),
                                                R"({"p": [{"r": {"a": 1}}, {"r": {"b": 2, "c": "x"}}]})",
                                                {.records = {"$.p[*].r.*"}});
    CHECK((found.errors.at(0).pointer == "/p/1/r/c" && found.errors[0].record == 2));
}
