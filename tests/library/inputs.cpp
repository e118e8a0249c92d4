#include "support/files.hpp"
#include "support/replay.hpp"

using namespace testing;
using line_list = std::vector<std::string>;

namespace {

constexpr char const* positive = R"({"properties": {"n": {"minimum": 1}}})";
constexpr char const* clean = "{\"n\":1,\"s\":\"é\"}\n{\"n\":0}\n{\"n\":2}\n";

/// The clean input after a shell filter.
std::string filtered(std::string const& filter) {
    scratch const folder;
    folder.write("in", clean);
    command_result const done = folder.run("set -eo pipefail; (" + filter + ") < in");
    REQUIRE(done.status == 0);
    return done.out;
}

trace read(std::string_view input, sluice::options const& options = automatic) {
    return replay(sluice::compile(positive), input, options);
}

} // namespace

TEST_CASE("compression and encodings are told by content") {
    for (std::string const filter :
         {"gzip", "gzip -c in", "head -c 9 in | gzip; tail -c +10 in | gzip; gzip </dev/null", "zstd -q",
          "head -c 9 in | zstd -q; tail -c +10 in | zstd -q", "printf '\\xEF\\xBB\\xBF'; cat",
          "iconv -f UTF-8 -t UTF-16", "iconv -f UTF-8 -t UTF-16LE", "iconv -f UTF-8 -t UTF-16BE",
          "iconv -f UTF-8 -t UTF-32", "iconv -f UTF-8 -t UTF-32LE", "iconv -f UTF-8 -t UTF-32BE",
          "printf '\\xFE\\xFF'; iconv -f UTF-8 -t UTF-16BE", "iconv -f UTF-8 -t UTF-16 | gzip"}) {
        CAPTURE(filter);
        CHECK(read(filtered(filter)).text() == read(clean).text());
    }
    CHECK(read(filtered("iconv -f UTF-8 -t CP1252"), {.input = ndjson.input, .encoding = "windows-1252"})
              .text() == read(clean).text());
    CHECK_THROWS_AS(sluice::validator(sluice::compile("true"), sluice::options{.encoding = "no-such"}),
                    std::invalid_argument);
    CHECK_FALSE(accepts(sluice::compile(filtered("echo false | iconv -t UTF-16")), "1"));
}

TEST_CASE("bytes that an encoding lacks are reported in their place") {
    sluice::options const ascii{.input = ndjson.input, .encoding = "ascii"};
    trace const found = read("\"aaaaaaa\"\n\"c\x81\x81"
                             "c\"\n1\n",
                             ascii);
    CHECK(found.valid == line_list{"\"aaaaaaa\"", "1"});
    REQUIRE(found.errors.size() == 1);
    CHECK((found.errors[0].line == 2 && found.errors[0].column == 3));
    CHECK_THAT(found.errors[0].message, has("the input's encoding"));

    std::string const line = filtered("echo 12 | iconv -t UTF-16LE");
    std::string const half_a_pair{"\"\0\0\xD8\"\0\n\0", 8};
    CHECK_THAT(errors("true", repeated(line, 9000) + half_a_pair + line, ndjson),
               has("9001:2: unpaired surrogate"));
    CHECK_THAT(errors("true", line + "1", ndjson), has("2:1: these bytes"));
}

TEST_CASE("a cut or corrupt stream is never valid") {
    sluice::schema const anything = sluice::compile("true");
    for (std::string const packer : {"gzip", "zstd -q"}) {
        std::string const packed = filtered(packer);
        for (std::size_t size = 1; size < packed.size(); ++size)
            CHECK_FALSE(sluice::validate(anything, packed.substr(0, size), ndjson).valid());
        std::string corrupt = packed;
        corrupt[packed.size() - 2] ^= 1;
        CHECK(sluice::validate(anything, corrupt, ndjson).errors.at(0).code == "input");
        CHECK(sluice::validate(anything, packed + "junk", ndjson).errors.at(0).code == "input");
    }
}

TEST_CASE("damage is found also after bad JSON has ended the check") {
    for (std::string const packer : {"gzip", "zstd -q", "bzip2", "xz"}) {
        CAPTURE(packer);
        std::string const packed = filtered("(echo '[1 2'; seq 3000) | " + packer);
        CHECK_FALSE(read(packed, {}).totals.unchecked);
        trace const found = read(packed.substr(0, packed.size() - 1), {});
        CHECK((found.errors.back().code == "input" && found.totals.unchecked));
        CHECK(read(packed, {.max_input_size = 100}).errors.back().code == "limit");
    }
}

TEST_CASE("zeros in bad JSON make no tar, however the input is cut") {
    for (std::string const start : {"a\n", "{\"a", "name"})
        CHECK(read(start + std::string(9, '\0') + "x", ndjson).errors.at(0).code == "syntax");
}

TEST_CASE("framing is told by content") {
    line_list const records{R"({"n":1})", R"({"n":2})"};
    for (std::string const input :
         {"{\"n\":1}\n{\"n\":2}", "\n\n{\"n\":1}\n \n{\"n\":2}\n\n", "{\"n\":1}\n\xEF\xBB\xBF{\"n\":2}\n",
          "{\n  \"n\": 1\n}\n{\n  \"n\": 2\n}\n", "{\"n\":1}\n{\n  \"n\": 2\n}\n", "{\"n\":1}{\"n\":2}",
          "\x1E{\"n\":1}\n\x1E{\n\"n\":2}\n", "[\n  {\"n\": 1},\r\n  {\"n\": 2}\n]\n"}) {
        CAPTURE(input);
        trace const found = read(input);
        CHECK(found.totals.valid);
        CHECK(found.valid == records);
    }
    CHECK(read("[1]\n[2]\n").valid == line_list{"[1]", "[2]"});
    CHECK(read("[1,2]\n").valid == line_list{"1", "2"});
    CHECK(read("{\n\"n\": 0\n}").totals.records == 1);
}

TEST_CASE("NDJSON whose first line is broken") {
    for (std::string const first : {"{\"n\":", "n\":1}", "{", "{\"n\":1,}", "[1,", "id,name", "\"cut"}) {
        trace const found = read(first + "\n{\"n\":1}\n{\"n\":2}\n");
        CHECK(found.invalid == line_list{first});
        CHECK(found.valid.size() == 2);
    }
    CHECK(read("{\n  \"a\": [\n    1\n  ],\n}\n").errors.size() == 1);
    CHECK(read("[\n{\"n\":1}\n{\"n\":1}\n{\"n\":1}\n]\n").errors.size() == 1);
}

TEST_CASE("NDJSON whose first lines are mostly broken") {
    CHECK(read("{\"n\":x}\n{\"n\":y}\n{\"n\":1}\n").valid == line_list{R"({"n":1})"});
}

TEST_CASE("a file's name hints at lines") {
    auto const read_named = [](std::string_view input) {
        sluice::validator validator{sluice::compile("true"), automatic};
        validator.begin_input("a.jsonl");
        validator.write(input);
        return validator.finish();
    };
    CHECK(read_named("{}\n{}{}\n{}\n").invalid_records == 1);
    CHECK(read_named("{\n}\n{\n}\n").valid);
    CHECK_THAT(read_named("[1, 2]\n").warnings.at(0), has("--input json"));
    CHECK(read_named("[1]\n[2]\n").warnings.empty());
}

TEST_CASE("no record of an array that the schema refuses is valid") {
    for (auto const scope : {sluice::schema_scope::top_level, sluice::schema_scope::as_array}) {
        trace const found = replay(sluice::compile(R"({"type": "object"})"), "[{}, {}]", {.scope = scope});
        CHECK(found.invalid == line_list{"{}", "{}"});
        CHECK((found.totals.errors == 1 && found.totals.invalid_records == 2));
    }
}

TEST_CASE("a second value past the look-ahead") {
    std::string const items = repeated("1,", 600'000) + "1";
    sluice::schema const anything = sluice::compile("true");
    CHECK_THAT(sluice::validate(anything, "[" + items + "]\n[]\n", automatic).errors.at(0).message,
               has("--input ndjson"));
    CHECK(sluice::validate(anything, "{\"a\":[" + items + "]}\n{\n{}\n", automatic).summary.records == 3);
}

TEST_CASE("sequences") {
    CHECK(read("1 2\"a\"[]", seq).valid == line_list{"1", "2", "\"a\"", "[]"});
    CHECK_FALSE(read("truefalse", seq).totals.valid);
    trace const resumed = read("\x1E{\"n\":0,\n\x1E{\"n\":1}\n", seq);
    CHECK(resumed.errors.size() == 1);
    CHECK(resumed.valid.size() == 1);
    CHECK_FALSE(read("{} {,} {}", seq).totals.complete);
}

TEST_CASE("empty input") {
    CHECK_FALSE(read("").totals.valid);
    CHECK(read("", ndjson).totals.valid);
    CHECK(read("\n", seq).totals.valid);
    CHECK_FALSE(read("", {.input = ndjson.input, .min_items = 1}).totals.valid);
    for (auto const& [name, is_valid] : {std::pair{"out/part-00001.json", true}, {"part-1/a.json", false}}) {
        sluice::validator checker{sluice::compile(positive), automatic};
        checker.begin_input(name);
        CHECK(checker.finish().valid == is_valid);
    }
}

TEST_CASE("lines keep their bytes, and items lose only white space") {
    trace const found = read(" {\"n\": 1.50 } \r\n\t{\"n\": 0}\r\n{oops \r\n");
    CHECK(found.valid == line_list{" {\"n\": 1.50 } \r"});
    CHECK(found.invalid == line_list{"\t{\"n\": 0}\r", "{oops \r"});
    CHECK(read("[ {\"a b\" :\n [1.50, \"\\u00e9 \\\" \"] } ]").valid ==
          line_list{R"({"a b":[1.50,"\u00e9 \" "]})"});
}

TEST_CASE("indented NDJSON whose first line is broken") {
    trace const found = read("  {\"n\":\n  {\"n\":1}\n  {\"n\":0}\n\t{\"n\":2}\n");
    CHECK(found.valid == line_list{"  {\"n\":1}", "\t{\"n\":2}"});
    CHECK(found.invalid.size() == 2);
    CHECK(read("  [1,\n  [2]\n  [3]\n").valid.size() == 2);
}

TEST_CASE("RFC 7464 resumes after a start that was cut off") {
    for (std::string const start : {"\"3}\n", ":1}\n", "],\n  \"b\": 2\n}\n"}) {
        for (sluice::options const& options : {seq, automatic}) {
            CAPTURE(start, options.input);
            trace const found = read(start + "\x1E{\"n\":1}\n\x1E{\"n\":0}\n", options);
            CHECK(found.valid == line_list{R"({"n":1})"});
            CHECK((found.errors.size() == 2 && found.totals.complete));
        }
    }
}

TEST_CASE("in RFC 7464, a number or a literal with no white space after it may be cut short") {
    for (std::string const word : {"12", "true", "null", "-1.5e3"}) {
        CAPTURE(word);
        trace const found = read("\x1E" + word + "\x1E\"a\"\x1E" + word + " \x1E" + word, seq);
        CHECK(found.valid == line_list{"\"a\"", word});
        CHECK(found.invalid == line_list{word, word});
        CHECK_THAT(found.errors.at(1).message, has("cut short"));
        CHECK(read(word + "\x1E\"a\"", seq).valid == line_list{"\"a\""});
    }
}

TEST_CASE("a fault inside a later value of a plain sequence ends the check at once") {
    trace const found = read(R"({"n":1} {"n" {"n":2} {"n":3})", {.input = seq.input, .max_input_size = 25});
    CHECK((found.errors.size() == 1 && found.invalid.empty()));
}
