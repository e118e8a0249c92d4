
#include <boost/json/monotonic_resource.hpp>

#include "support/replay.hpp"

using namespace testing;

TEST_CASE("what is not JSON gets its cause named") {
    for (auto const& [input, place, cause] : std::initializer_list<std::array<std::string, 3>>{
             {"[1, 2,\n]", "1:6", "trailing comma before ']'"},
             {"{\"a\": 1, }", "1:8", "trailing comma before '}'"},
             {"[1, // one\n2]", "1:5", "comments are not allowed"},
             {"{'a': 1}", "1:2", "single quotes"},
             {"[NaN]", "1:2", "NaN is not a JSON number"},
             {"[-Infinity]", "1:2", "-Infinity is not a JSON number"},
             {"[True]", "1:2", "the literals are true, false and null"},
             {"[012]", "1:2", "leading zeros"},
             {"[1.]", "1:2", "malformed number 1."},
             {"[1e]", "1:2", "malformed number 1e"},
             {"[\"a\tb\"]", "1:4", "raw control character U+0009"},
             {R"(["\ud800x"])", "1:3", "unpaired surrogate \\ud800"},
             {R"(["\udc00"])", "1:3", "unpaired surrogate \\udc00"},
             {R"(["C:\Users"])", "1:5", "invalid escape \\U"},
             {"[\"caf\xE9\"]", "1:6", "--encoding"},
             {"[1 2]", "1:4", "expected ',' or ']'"},
             {R"({"a" 1})", "1:6", "expected ':'"},
             {R"({"list": [{}, {"a": "b)", "1:23", "cut short in a string, inside item list[1]"},
             {"[1, 2", "1:6", "cut short in a value, inside item [1]"},
             {"[1, 2,", "1:7", "cut short before a value, after the item at index 1"},
             {"<!DOCTYPE html>\n<html>", "1:1", "HTML"},
             {"[]\n[]", "2:1", "--input ndjson"},
             {" \n", "2:1", "the input is empty"}}) {
        CHECK_THAT(errors("true", input), Catch::Matchers::StartsWith(place + ":") && has(cause) &&
                                              Catch::Matchers::EndsWith("[syntax]"));
    }
}

TEST_CASE("no malformed line passes, whichever engine sees it") {
    sluice::schema const anything = sluice::compile("true");
    for (std::string const line : {"{\"a\":1{\"a\":1}",
                                   "{\"a\":1,}",
                                   "{,\"a\":1}",
                                   "{\"a\":}",
                                   "[,1]",
                                   "[1,]",
                                   "[1}",
                                   "-",
                                   "--1",
                                   "+1",
                                   ".5",
                                   "-.5",
                                   "1.e1",
                                   "1.5.5",
                                   "01",
                                   "-01",
                                   "1e+",
                                   "tru",
                                   "truee",
                                   "nul",
                                   "falsy",
                                   "fals",
                                   "1 1",
                                   "{} x",
                                   "\"\\u12\"",
                                   "\"\\",
                                   "[1,\f2]"}) {
        CAPTURE(line);
        trace const found = replay(anything, "{\"a\":1}\n" + line + "\n{\"a\":1}\n", ndjson);
        CHECK(found.errors.size() == 1);
        CHECK(found.invalid == std::vector{line});
        CHECK(found.valid.size() == 2);
    }
    CHECK(replay(anything, "{\"a\":\n1}\n[1,\n2]\n", ndjson).valid.empty());
}

TEST_CASE("bytes that are not UTF-8 are found wherever the blocks fall") {
    sluice::schema const anything = sluice::compile("true");
    std::string lines;
    for (std::string const bad : {"\x80", "\xC3", "\xC3 ", "\xC3\\n", "\xC0\x80", "\xC1\xBF", "\xE0\x9F\xBF",
                                  "\xED\xA0\x80", "\xE6\x9D", "\xF0\x8F\xBF\xBF", "\xF4\x90\x80\x80",
                                  "\xF5\x80\x80\x80", "\xF0\x9F\x98", "\xFF", "é\xA9"})
        for (std::size_t padding = 0; padding < 135; ++padding)
            for (auto const* const rest :
                 {"", "and then so much plain text that another whole block of bytes follows it"})
                lines += '"' + std::string(padding, 'x') + bad + rest + "\"\n";
    for (auto const* lane : sluice::detail::available_kernels()) {
        // Good lines in between keep the lane from backing off.
        std::string mixed;
        for (char const c : lines)
            mixed += c == '\n'
                         ? "\n\"" + repeated("é東😀\xF4\x8F\xBF\xBF\xE0\xA0\x80\xED\x9F\xBF", 16) + "\"\n"
                         : std::string(1, c);
        sluice::summary const totals = run(anything, mixed, ndjson, {.lane = lane, .routes = false}).totals;
        CHECK(totals.invalid_records == 15UL * 135 * 2);
        CHECK(totals.fast_records == totals.invalid_records);
    }
}

TEST_CASE("a malformed line is one error, whatever else was wrong with it") {
    CHECK(errors(R"({"items": {"minimum": 1}})", "[0, 0, }\n[0]\n[0", ndjson) ==
          "1:8: [2]: expected a value, got \"}\" [syntax]\n2:2: [0]: must be at least 1, got 0 [minimum]\n"
          "3:3: [0]: the line is cut short in a value [syntax]");
    for (std::string const line : {"{} x", "5 x", "\"id\":1}", "[0"}) {
        CAPTURE(line);
        trace const found =
            replay(sluice::compile(R"({"type": "object", "required": ["id"]})"), line + "\n", ndjson);
        CHECK((found.errors.size() == 1 && found.errors[0].code == "syntax"));
    }
    CHECK(replay(sluice::compile("true"), "[0\n", {.input = ndjson.input, .records = {"$.*"}}).valid.empty());
}

TEST_CASE("limits are clear, and the next line is still checked") {
    auto const check = [](std::string const& schema, std::string const& line, sluice::options options) {
        options.input = ndjson.input;
        trace const found =
            replay(sluice::compile(R"({"not": {"const": 0}, )" + schema + "}"), line + "\n0\n", options);
        CHECK(found.errors.back().line == 2);
        CHECK(found.totals.unchecked == (found.errors.size() == 2));
        return found.errors.size() == 2 ? found.errors[0].code + ": " + found.errors[0].message : "";
    };
    auto const* const nested = R"("items": {"$ref": "#"})";
    CHECK(check(nested, repeated("[", 1024) + repeated("]", 1024), {}).empty());
    CHECK(check(nested, repeated("[", 1025) + repeated("]", 1025), {}) ==
          "limit: nesting is deeper than 1024 levels (--max-depth)");
    CHECK_THAT(check(nested, "[[[]]]", {.max_depth = 2}), has("--max-depth"));
    CHECK(check(nested, repeated("1", 40), {.max_number_size = 40}).empty());
    CHECK_THAT(check(nested, repeated("1", 41), {.max_number_size = 40}), has("--max-number-size"));
    for (std::string const huge :
         {"1e2147483648", "1e-2147483648", "0e99999999999", "1e18446744073709551617", "[1E+004294967297]"})
        CHECK_THAT(check(nested, huge, {}), has("limit: number has an exponent"));
    for (std::string const large : {"1e2147483647", "-1e-2147483647", "[0.00000000001e-2147483647]",
                                    "1e0000000000000000001", "123456789012345678901234567890e2147483647"})
        CHECK(check(nested, large, {}).empty());
    CHECK(check(R"("maxLength": 99)", '"' + repeated("x", 41) + '"', {.max_string_size = 40}).empty());
    CHECK_THAT(check(R"("pattern": "x")", '"' + repeated("x", 41) + '"', {.max_string_size = 40}),
               has("--max-string-size"));
    CHECK(check(nested, "[" + repeated("1,", 18) + "11]", {.max_record_size = 40}).empty());
}

TEST_CASE("a record that must be held has a limit") {
    sluice::schema const rules = sluice::compile("true");
    sluice::options const options{.input = ndjson.input, .max_record_size = 40};
    for (std::string const& line :
         {"[" + repeated("1,", 30) + "1]", repeated("1", 41), "1" + repeated(" ", 40)}) {
        trace const found = run(rules, line + "\n0\n", options);
        CHECK_THAT(found.errors.at(0).message, has("--max-record-size"));
        CHECK((found.valid == std::vector<std::string>{"0"} && found.totals.invalid_records == 1));
        CHECK(run(rules, line + "\n0\n", options, {&sluice::detail::default_kernel(), {7}}).text() ==
              found.text());
        // Without routing, only a number is held.
        CHECK(run(rules, line + "\n0\n", options, {.routes = false}).totals.valid ==
              (line != repeated("1", 41)));
    }
}

TEST_CASE("an item of exactly the limit passes, and one byte more does not") {
    sluice::schema const rules = sluice::compile("true");
    for (std::string const item : {"[1,2,3,4,5,6,7,8,90]", R"("eighteen characters")", "12345678901234567890",
                                   R"({"a":"b","c":[true]})"}) {
        CAPTURE(item);
        for (way const& how : {way{}, way{&sluice::detail::default_kernel(), {3}}}) {
            std::string const input = "[0, " + item + ",1]";
            CHECK(run(rules, input, {.max_record_size = item.size()}, how).valid.size() == 3);
            trace const refused = run(rules, input, {.max_record_size = item.size() - 1}, how);
            CHECK(refused.errors.at(0).code == "limit");
            CHECK(refused.valid == std::vector<std::string>{"0"});
        }
    }
}

TEST_CASE("a deeply nested value takes no stack") {
    boost::json::monotonic_resource memory; // Nor does destroying it, then.
    boost::json::value deep(nullptr, &memory);
    boost::json::value* inner = &deep;
    for (int level = 0; level < 200'000; ++level)
        inner = &inner->emplace_array().emplace_back(nullptr);
    CHECK_THAT(sluice::validate(sluice::compile("true"), deep).errors.at(0).message, has("--max-depth"));
}

TEST_CASE("great depth takes no stack") {
    std::string const deep = repeated("[{\"a\":", 20'000) + "1" + repeated("}]", 20'000);
    sluice::schema const rules =
        sluice::compile(R"({"items": {"$ref": "#"}, "additionalProperties": {"$ref": "#"}, "maximum": 0})");
    CHECK(sluice::validate(rules, deep, {.max_depth = 40'000}).errors.at(0).code == "maximum");
}

TEST_CASE("in a document, checking goes on after small syntax errors, whatever the value's size") {
    sluice::schema const rules = sluice::compile(R"({"items": {"properties": {"id": {"type": "integer"}}}})");
    for (std::string const& padding : {std::string{}, std::string(2U << 20U, 'x')}) {
        for (std::string const& bad :
             {std::string{"[1,]"}, std::string{R"({"a": 1,})"}, '"' + padding + R"(\q")",
              '"' + padding + "\xE9t\"", '"' + padding + "\t\""}) {
            CAPTURE(bad.substr(bad.size() - 3), padding.size());
            std::string const document =
                R"([{"p": ")" + padding + R"(", "a": )" + bad + R"(, "id": "x"}, {"id": "y"}])";
            trace const found = padding.empty()
                                    ? replay(rules, document)
                                    : run(rules, document, {}, {&sluice::detail::default_kernel(), {65'536}});
            std::string places;
            for (sluice::error const& error : found.errors)
                places += error.pointer + ' ' + error.code + ';';
            CHECK(places == "/0/a syntax;/0/id invalid_type;/1/id invalid_type;");
            CHECK(found.totals.complete);
        }
    }
    CHECK_FALSE(replay(rules, "[\"a\nb\", {\"id\": \"y\"}]").totals.complete);
}

TEST_CASE("a name that is not JSON is one error, and its object's other members are checked") {
    for (std::string const more : {"", R"(, "patternProperties": {"^z": true})"})
        CHECK(
            errors(
                R"({"items": {"required": ["café"], "properties": {"café": true, "n": {"type": "null"}}, "additionalProperties": false)" +
                    more + "}}",
                "[{\"caf\xE9\": [1], \"n\": 1}, {}]")
                .ends_with("[syntax]\n1:21: [0].n: expected null, got number [invalid_type]\n1:25: [1]: "
                           "missing required member \"café\" [required]"));
}

TEST_CASE("a fallback to a slower path is counted by its reason") {
    CHECK(sluice::validate(sluice::compile(R"({"minimum": 1})"), "0\n1\n", ndjson).summary.fallbacks.empty());
    CHECK(sluice::validate(sluice::compile("true"), "1\n[1 2]\n{\n1\n", ndjson).summary.fallbacks ==
          std::map<std::string, std::uint64_t>{{"malformed", 2}});
}
