// Input that is not read, or not all of it, is never called valid, and hides no record that can be judged.

#include "support/decoding.hpp"
#include "support/replay.hpp"

using namespace testing;
using namespace std::string_literals;

namespace {

sluice::schema const& needs_id() {
    static sluice::schema const rules = sluice::compile(R"({"required": ["id"]})");
    return rules;
}

/// Checks the paths in a folder that the script has filled.
trace read_made(std::string const& script, std::vector<std::string> paths,
                sluice::options options = automatic) {
    scratch const folder;
    REQUIRE(folder.run("set -e; " + script).status == 0);
    for (std::string& path : paths)
        path = folder.path() / path;
    return run_fed(needs_id(), std::move(options), {},
                   [&](sluice::validator& target) { target.read(sluice::input_files{paths}); });
}

} // namespace

TEST_CASE("unread: a hole of NUL bytes is one fault, and the later lines are judged") {
    for (std::size_t const size : {1U, 2U, 3U, 4U, 100U, 511U, 512U, 1024U, 4096U, 70'001U}) {
        CAPTURE(size);
        trace const found =
            run(needs_id(), std::string(size, '\0') + "{\"id\":1}\n{\"id\":2}\n{}\n", automatic);
        REQUIRE(found.errors.size() == 2);
        CHECK(found.errors[0].code == "syntax");
        CHECK((found.errors[1].code == "required" && found.errors[1].line == 3));
    }
}

TEST_CASE("unread: a file that holds only zeros is never passed in silence") {
    auto const packed_as = [](std::string const& name) {
        return read_made(
            "echo 1 > a.json; head -c 4096 /dev/zero > " + name + "; tar cf d.tar a.json " + name, {"d.tar"});
    };
    CHECK(packed_as("part-00001").errors.at(0).code == "syntax");
    CHECK_THAT(packed_as("b.tar").totals.warnings.at(0), has("only zeros"));
    CHECK(read_made("head -c 4096 /dev/zero > z.log", {"z.log"}).errors.at(0).code == "syntax");
}

TEST_CASE("unread: text that is known to be UTF-8 is taken for nothing else") {
    for (std::string const& text : {"1\0"s, "\0\0\0001"s, "BZh91AY&SY"s, "PAR1"s}) {
        trace const found = run_fed(needs_id(), {.encoding = "utf-16le"}, {}, [&](sluice::validator& target) {
            target.assume_utf8();
            target.write(text);
        });
        REQUIRE_FALSE(found.errors.empty());
        CHECK(found.errors[0].code == "syntax");
    }
}

TEST_CASE("unread: a format that is known and not read is named") {
    for (auto const& [start, name] : std::initializer_list<std::pair<std::string, std::string>>{
             {"PAR1\x15\x04", "Parquet"},
             {"Obj\x01\x04", "Avro"},
             {"ORC\x08\x03", "ORC"},
             {"ARROW1\0\0"s, "Arrow"},
             {"SQLite format 3\0"s, "SQLite"},
             {"\x78\x9C\x4B", "zlib"},
             {"\0\0\x01\x10\0\0\0\x20\xF0"s, "Hadoop"}}) {
        CAPTURE(name);
        std::string const bytes = start + std::string(600, '\x02');
        CHECK_THAT(decoded(bytes), has(name));
        CHECK_THAT(decoded(output_of("gzip", bytes)), has(name));
        trace const found = run(needs_id(), bytes, ndjson);
        REQUIRE(found.errors.size() == 1);
        CHECK((found.errors[0].code == "input" && found.totals.unchecked && found.invalid.empty()));
    }
    CHECK(run(needs_id(), "ORCHID\n{}\n", ndjson).totals.records == 2);
    CHECK(read_made(R"(printf '\3\4\5\6' > a.json.lz4)", {"a.json.lz4"}).errors.at(0).code == "input");
}

TEST_CASE("unread: zeros may follow any compressed stream, and nothing may follow them") {
    for (std::string const packer : {"gzip", "bzip2", "xz", "zstd -q", "lz4 -q"}) {
        CAPTURE(packer);
        std::string const padded = output_of(packer, "1\n") + std::string(1000, '\0');
        CHECK(decoded(padded) == "<>1\n</>");
        CHECK(has_fault(decoded(padded + "2\n")));
    }
}

TEST_CASE("unread: gzip's reserved flags are refused") {
    std::string const sound = output_of("gzip -n", "1\n");
    for (char const flag : {'\x20', '\x40', '\x80'}) {
        std::string flagged = sound;
        flagged[3] = flag;
        CHECK(has_fault(decoded(flagged)));
        CHECK(has_fault(decoded(sound + flagged)));
    }
}

TEST_CASE("unread: a file that shrinks is an input error", "[threads]") {
    std::string const line = "{\"id\":1234567}\n";
    std::string const text = repeated(line, 1'500'000);
    for (unsigned const threads : {1U, 2U}) {
        for (std::size_t const new_size : {std::size_t{0}, line.size() * 1'400'000}) {
            CAPTURE(threads, new_size);
            scratch const folder;
            std::filesystem::path const file = folder.write("a.ndjson", text);
            sluice::validator checker{needs_id(), sluice::options{.input = ndjson.input, .threads = threads}};
            checker.read(sluice::input_files{{file}},
                         [&](std::uint64_t /*bytes_read*/) { std::filesystem::resize_file(file, new_size); });
            sluice::summary const totals = checker.finish();
            CHECK((!totals.valid && totals.unchecked));
        }
    }
}

TEST_CASE("unread: a file that shrinks before its turn is an input error") {
    scratch const folder;
    sluice::input_files const files{{folder.write("a.ndjson", "{}\n"), folder.write("b.ndjson", "1\n2\n")}};
    std::string codes;
    sluice::validator checker{needs_id(),
                              [&](sluice::error const& found) {
                                  codes += found.code + ' ';
                                  folder.write("b.ndjson", "1\n");
                              },
                              ndjson};
    checker.read(files);
    CHECK(checker.finish().unchecked);
    CHECK(codes == "required input ");
}

TEST_CASE("unread: an empty file of lines holds no records, unless it is all there is") {
    std::string const files = "mkdir d e; echo 1 > d/a.jsonl; touch d/b.ndjson e/b.jsonl e/c.ndjson; "
                              "gzip < /dev/null > d/c.jsonl.gz; tar cf d.tar d; zip -qr e.zip e";
    for (std::string const path : {"d", "d.tar"}) {
        trace const found = read_made(files, {path});
        CHECK((found.totals.valid && found.totals.records == 1));
    }
    for (std::string const path : {"e", "e.zip", "d/b.ndjson"}) {
        CAPTURE(path);
        CHECK_FALSE(read_made(files, {path}).totals.valid);
    }
    CHECK_FALSE(read_made(files, {"d/a.jsonl", "d/b.ndjson"}).totals.valid);
    CHECK_FALSE(read_made(files + "; touch d/z.json", {"d"}).totals.valid);
}

TEST_CASE("unread: include and exclude reach into folders and archives") {
    std::string const files =
        "mkdir -p d/old; echo 1 > d/a.json; echo 2 > d/app.log.1; echo 3 > d/old/b.json; "
        "zip -qr d.zip d";
    for (std::string const path : {"d", "d.zip"}) {
        CAPTURE(path);
        auto const records = [&](std::vector<std::string> include, std::vector<std::string> exclude) {
            return read_made(files, {path}, {.include = std::move(include), .exclude = std::move(exclude)})
                .valid;
        };
        using texts = std::vector<std::string>;
        CHECK(records({"*.log.*"}, {"a.json", "b.*"}) == texts{"2"});
        CHECK(records({}, {"**/old/*"}) == texts{"1"});
        CHECK(records({"*.log.[0-9]"}, {"app*", "?.json"}).empty());
        CHECK_THAT(read_made(files, {path}).totals.warnings.at(0), has("app.log.1") && has("--include"));
    }
    CHECK_FALSE(read_made(files, {"d.zip"}, {.exclude = {"*.json"}}).totals.valid);
    CHECK(read_made(files + "; touch d/new.log", {"d"}, {.input = automatic.input, .include = {"*.log"}})
              .totals.valid);
    CHECK(read_made(files, {"d/a.json"}, {.exclude = {"*"}}).totals.records == 1);
}

TEST_CASE("unread: no piece of a record is routed") {
    sluice::options const each{.scope = sluice::schema_scope::each};
    for (std::string const rest :
         {"{\"id\":2,\"name\":\"a\nb\"},{\"id\":3}]", R"({"id":2,"na)", "{\"id\":2 3}]"}) {
        CAPTURE(rest);
        trace const found = replay(needs_id(), R"([{"id":1},)" + rest, each);
        CHECK(found.valid == std::vector<std::string>{R"({"id":1})"});
        CHECK(found.invalid.empty());
    }
}

TEST_CASE("unread: a path is not mistaken for a comment") {
    CHECK_THAT(errors(needs_id(), "/a/path"), has("path") && !has("comments"));
    CHECK_THAT(errors(needs_id(), "/* a */ 1"), has("comments"));
}
