// However files are cut into shards, the steps of a job give what one machine does.

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/generator.hpp"
#include "support/shard_runner.hpp"

namespace testing::sharded {
namespace {

using sluice::options;

constexpr char const* record_schema = R"({"required": ["id"], "not": {"const": {"id": 7, "tags": [1]}},
    "properties": {"n": {"minimum": 1}, "tags": {"uniqueItems": true, "enum": [[], [1], [1, 1], [2, {"a": 1}]]}}})";

/// Lines that are mostly in order and mostly unique, with one fault in `rarity`.
class messy_lines {
public:
    messy_lines(std::mt19937& random, std::size_t rarity) : random_{random}, rarity_{rarity} {}

    std::string record() {
        ++count_;
        if (is_odd())
            return pick({R"({"id": 7, "tags": [1]})", "{}", "[1, 2]", "17", R"({"id": null, "ts": null})"});
        has_text_times_ = has_text_times_ != (is_odd() && random_() % 4 == 0);
        std::string const time = std::to_string(1000 + (is_odd() ? random_() % count_ : count_ / 2));
        return R"({"id": )" + std::to_string(is_odd() ? random_() % count_ : count_) +
               pick({"", ".0", "", ""}) + R"(, "ts": )" + (has_text_times_ ? '"' + time + '"' : time) +
               R"(, "n": )" + (is_odd() ? pick({"0", "NaN", "\"x\""}) : "1") + R"(, "tags": )" +
               (is_odd() ? "[1, 1]" : pick({"[]", R"([2, {"a": 1}])"})) +
               (is_odd() ? R"(, "pad": ")" + std::string(random_() % 3000, 'x') + "\"}" : "}");
    }

    std::string text(std::size_t lines) {
        std::string const newline = pick({"\n", "\n", "\r\n"});
        std::string out = pick({"", "", "\xEF\xBB\xBF", "\n  \n"});
        for (std::size_t line = 0; line < lines; ++line) {
            if (is_odd())
                out += pick({"\n", " \r\n", "\xEF\xBB\xBF", "   ", "{\"id\": ", "oops\n", "\x1F\x8B\x08\n",
                             "PK\x03\x04\n", "\xFF\xFE", "{} ", "\"open\n", "\x1E"});
            out += record() + (line + 1 < lines || random_() % 3 != 0 ? newline : "");
        }
        return out;
    }

    std::string array(std::size_t items) {
        std::string out = "\n [";
        for (std::size_t item = 0; item < items; ++item)
            out += (item == 0 ? "\n" : ",\n") + record();
        return out + (is_odd() ? "" : "\n]");
    }

private:
    bool is_odd() { return random_() % rarity_ == 0; }
    std::string pick(std::initializer_list<char const*> texts) {
        return texts.begin()[random_() % texts.size()];
    }

    std::mt19937& random_;
    std::size_t rarity_;
    std::size_t count_ = 0;
    bool has_text_times_ = false;
};

std::vector<std::string> write_messy_files(scratch const& folder, std::mt19937& random) {
    messy_lines make{random, std::array<std::size_t, 4>{6, 30, 300, 100'000}[random() % 4]};
    std::vector<std::string> paths;
    for (std::size_t count = 1 + random() % 4; count != 0; --count) {
        std::size_t const size = random() % 5 == 0 ? random() % 3 : random() % 120;
        bool const is_array = random() % 6 == 0;
        std::string const name =
            std::to_string(count) + (is_array || random() % 3 == 0 ? ".json" : ".ndjson");
        paths.push_back(random() % 40 == 0
                            ? folder.path() / "missing.json"
                            : folder.write(name, is_array ? make.array(size) : make.text(size)));
    }
    return paths;
}

options random_options(std::mt19937& random) {
    auto const one_in = [&](unsigned odds) { return random() % odds == 0; };
    options options{.input = one_in(5) ? sluice::input_format::ndjson : sluice::input_format::automatic,
                    .scope = one_in(4) ? sluice::schema_scope::top_level : sluice::schema_scope::each,
                    .unique = one_in(5)};
    if (one_in(3))
        options.unique_by =
            one_in(4) ? std::vector<std::string>{"/ts", "/typo"} : std::vector<std::string>{"/id"};
    if (one_in(2))
        options.ordered_by.push_back({"/ts"});
    if (one_in(5))
        options.ordered_by.push_back({"/n", sluice::direction::descending});
    if (one_in(4))
        options.min_items = random() % 200;
    if (one_in(4))
        options.max_items = random() % 200;
    if (one_in(12))
        options.records = {"$.tags[*]"};
    if (one_in(12))
        options.max_input_size = random() % 9000;
    if (one_in(8))
        options.max_record_size = 500;
    return options;
}

/// With what `trace::text` leaves out, on which shards must agree too.
std::string whole_text(trace const& found) {
    std::string text = found.text() + (found.totals.unchecked ? " unchecked " : " ") + found.totals.hint;
    for (std::string const& warning :
         found.totals.complete ? std::vector<std::string>{} : found.totals.warnings)
        text += '\n' + warning;
    return text;
}

trace on_one_machine(std::string const& schema, std::vector<std::string> const& paths,
                     job_settings const& job) {
    return run_fed(sluice::compile(schema), job.options,
                   {.lane = &default_kernel(), .routes = job.routes, .routes_lines = true},
                   [&](sluice::validator& target) { target.read(sluice::input_files{paths}); });
}

/// Returns how many shards there were.
std::size_t require_same_answer(std::string const& schema, std::vector<std::string> const& paths,
                                options const& options, std::mt19937& random) {
    job_settings const settings{{}, options, random() % 2 == 0, 1 + random() % 4, 1 + random() % 60};
    shard_runner runner{schema, settings};
    runner.cut(paths, std::array<std::uint64_t, 3>{60, 700, 6000}[random() % 3], random);
    runner.scan_all();
    REQUIRE(whole_text(runner.finish()) == whole_text(on_one_machine(schema, paths, settings)));
    return runner.shards.size();
}

std::string numbered_lines(std::size_t count, std::size_t distinct = unbounded) {
    std::string text;
    for (std::size_t line = 0; line < count; ++line)
        text += R"({"id": )" + std::to_string(line % distinct) + "}\n";
    return text;
}

} // namespace

TEST_CASE("shards: random cuts give the errors, records and summary of one machine") {
    std::size_t shards = 0;
    for (unsigned seed = 0; seed < seed_count() * 2 / 5; ++seed) {
        CAPTURE(seed);
        std::mt19937 random{seed};
        scratch const folder;
        std::vector<std::string> const paths = write_messy_files(folder, random);
        shards += require_same_answer(record_schema, paths, random_options(random), random);
    }
    CHECK(shards > seed_count() * 40 / 3);
}

TEST_CASE("shards: empty files and warnings count as on one machine") {
    std::string const last_text = GENERATE("", "{\"id\": 1}\n");
    bool const is_strict = GENERATE(false, true);
    scratch const folder;
    for (std::string const name : {"a.ndjson", "b.jsonl", "notes.txt"})
        folder.write(name, "");
    folder.write("c.ndjson", last_text);
    for (unsigned seed = 0; seed < 10; ++seed) {
        std::mt19937 random{seed};
        require_same_answer(record_schema, {folder.path()},
                            {.input = sluice::input_format::automatic, .strict = is_strict}, random);
    }
}

TEST_CASE("shards: the schema may describe the array of all records") {
    std::string const schema = std::string{R"({"type": "array", "$ref": "#/$defs/keyed", "uniqueItems": true,
        "$defs": {"keyed": {"uniqueKeys": ["/id"], "ordering": [{"by": "/ts"}], "minItems": 90}},
        "maxItems": 150, "items": )"} +
                               record_schema + "}";
    for (unsigned seed = 0; seed < 100; ++seed) {
        CAPTURE(seed);
        std::mt19937 random{seed};
        scratch const folder;
        require_same_answer(
            schema, write_messy_files(folder, random),
            {.input = sluice::input_format::automatic,
             .scope = sluice::schema_scope::as_array,
             .unique_by = seed % 2 == 0 ? std::vector<std::string>{"/ts"} : std::vector<std::string>{}},
            random);
    }
}

TEST_CASE("shards: the rules that one record breaks are told in the order of one machine") {
    std::string const schema =
        GENERATE(R"({"uniqueItems": true})", R"({"ordering": [{"by": "/id"}]})",
                 R"({"$defs": {"a": {"uniqueKeys": ["/id"]}, "b": {"uniqueItems": true}},
        "allOf": [{"$ref": "#/$defs/b"}, {"ordering": [{"by": "/id"}]}, {"$ref": "#/$defs/a"}]})");
    scratch const folder;
    std::mt19937 random{1};
    require_same_answer(schema, {folder.write("a.ndjson", numbered_lines(60, 7))},
                        {.input = sluice::input_format::ndjson,
                         .scope = sluice::schema_scope::as_array,
                         .unique_by = {"/id"}},
                        random);
}

TEST_CASE("shards: failed alternatives give the errors of one machine") {
    for (unsigned seed = 0; seed < seed_count() * 2 / 15; ++seed) {
        generator make{seed};
        std::mt19937 random{seed};
        std::string const schema = make.spell(make.alternatives());
        CAPTURE(seed, schema);
        std::string lines;
        for (std::size_t count = 30; count != 0; --count)
            lines += make.spell(make.tagged_value()) + '\n';
        scratch const folder;
        require_same_answer(schema, {folder.write("a.ndjson", lines)}, random_options(random), random);
    }
}

TEST_CASE("shards: any schema for the array is refused, or gives the answer of one machine") {
    std::size_t accepted = 0;
    for (unsigned seed = 0; seed < seed_count() * 2 / 5; ++seed) {
        generator make{seed};
        std::mt19937 random{seed};
        std::string const schema = make.spell(make.schema());
        CAPTURE(seed, schema);
        std::string lines;
        for (std::size_t count = random() % 12; count != 0; --count)
            lines += make.spell(make.value(2)) + '\n';
        scratch const folder;
        try {
            require_same_answer(
                schema, {folder.write("a.ndjson", lines)},
                {.input = sluice::input_format::ndjson, .scope = sluice::schema_scope::as_array}, random);
            ++accepted;
        } catch (std::invalid_argument const& refusal) {
            REQUIRE_THAT(refusal.what(), has("cannot be sharded"));
        }
    }
    CHECK(accepted > seed_count() / 15);
}

TEST_CASE("shards: what cannot be sharded is refused by name") {
    auto const start = [](char const* schema) {
        shard_runner const runner{schema, {.options = {.scope = sluice::schema_scope::as_array}}};
    };
    CHECK_THROWS_WITH(start(R"({"contains": {"const": 1}})"),
                      has("as_array with contains cannot be sharded"));
    CHECK_THROWS_WITH(start(R"({"allOf": [{"prefixItems": [{"const": 1}]}]})"), has("prefixItems"));
    CHECK_THROWS_WITH(start(R"({"anyOf": [{"minItems": 1}, {"uniqueItems": true}]})"), has("anyOf"));
    CHECK_THROWS_WITH(start(R"({"const": [1]})"), has("const or enum"));
    CHECK_THROWS_WITH(start(R"({"type": "object"})"), has("allows no array"));
}

TEST_CASE("shards: packed files, archives and folders are read whole, beside files that are cut") {
    scratch const folder;
    std::mt19937 random{1};
    folder.write("lines.ndjson", numbered_lines(400, 390) + "{}\n");
    REQUIRE(
        folder
            .run(
                "mkdir -p in/a && cp lines.ndjson in/a.ndjson && cp lines.ndjson in/notes.txt && "
                "gzip -c lines.ndjson > in/a/b.ndjson.gz && head -c 300 in/a/b.ndjson.gz > in/cut.json.gz && "
                ": > part-0.json && tar cf in/b.tar part-0.json lines.ndjson in/a.ndjson && "
                "iconv -f utf-8 -t utf-16 lines.ndjson > in/wide.jsonl")
            .status == 0);
    for (int round = 0; round < 6; ++round)
        require_same_answer(
            record_schema, {folder.path() / "in", folder.path() / "lines.ndjson"},
            {.input = sluice::input_format::automatic, .unique_by = {"/id"}, .ordered_by = {{"/id"}}},
            random);
}

TEST_CASE("shards: a record may be longer than shards, windows and the look at a file's start") {
    scratch const folder;
    std::mt19937 random{1};
    std::string const longest = R"({"n": 0, "pad": ")" + std::string(1'300'000, 'x') + "\"}\n";
    for (std::string const& text : {numbered_lines(9) + longest + numbered_lines(9), longest + longest}) {
        job_settings const settings{
            .options = {.input = sluice::input_format::automatic, .unique = true, .max_items = 9},
            .routes = true};
        shard_runner runner{record_schema, settings};
        std::vector<std::string> const paths{folder.write("a.ndjson", text)};
        runner.cut(paths, 100'000, random);
        runner.scan_all();
        CHECK(runner.shards.size() > 10);
        CHECK((runner.finish().text() == on_one_machine(record_schema, paths, settings).text()));
    }
}

TEST_CASE("shards: keys") {
    scratch const folder;
    std::mt19937 random{1};
    job_settings settings{
        hasher::random_key(), {.input = sluice::input_format::ndjson, .unique_by = {"/id"}}, false, 4};
    auto const scanned = [&](std::string const& text) {
        auto runner = std::make_unique<shard_runner>(record_schema, settings);
        runner->cut({folder.write("a.ndjson", text)}, 200'000, random);
        runner->scan_all();
        return runner;
    };
    auto const key_bytes = [](shard_runner const& runner) {
        std::size_t bytes = 0;
        for (auto const& [shard, found] : runner.scans)
            for (auto const& [bucket, piece] : found.keys)
                bytes += piece.size();
        return bytes;
    };

    SECTION("cost a digest and a place") {
        auto const runner = scanned(numbered_lines(50'000));
        CHECK(key_bytes(*runner) < 22UL * 50'000);
        CHECK(runner->finish().totals.valid);
        CHECK(runner->second_readings == 0);
    }
    SECTION("that repeat without end leave each shard once") {
        auto const runner = scanned(numbered_lines(50'000, 1));
        CHECK(key_bytes(*runner) < 30 * runner->shards.size());
        trace const found = runner->finish();
        CHECK(found.totals.invalid_records == 49'999);
        CHECK(found.errors.back().indices == std::vector<std::uint64_t>{0, 49'999});
    }
    SECTION("are the same under the same hash key, and only then") {
        auto const first = scanned(numbered_lines(100));
        CHECK(scanned(numbered_lines(100))->scans[0].keys == first->scans[0].keys);
        settings.hash_key = hasher::random_key();
        CHECK(scanned(numbered_lines(100))->scans[0].keys != first->scans[0].keys);
    }
    SECTION("spill when a bucket has too many") {
        std::string const text = numbered_lines(60'000, 40'000);
        std::string const expected =
            on_one_machine(record_schema, {folder.write("a.ndjson", text)}, settings).text();
        settings.options.memory = 64U << 10U;
        CHECK((scanned(text)->finish().text() == expected));
        settings.options.spill = false;
        CHECK_THROWS_AS(scanned(text)->finish(), limit_error);
    }
}

TEST_CASE("shards: a file that fails or changes is one input error") {
    scratch const folder;
    std::mt19937 random{1};
    std::string text = numbered_lines(1000);
    bool const routes = GENERATE(false, true);
    shard_runner runner{record_schema, {{}, {.input = sluice::input_format::ndjson, .unique = true}, routes}};
    runner.cut({folder.write("a.ndjson", text)}, 1000, random);
    std::string message{changed_file_message};

    SECTION("its storage fails") {
        runner.on_read = [&](std::uint64_t offset) {
            if (offset > 5000)
                throw storage_error{message = "the disk is gone"};
        };
        runner.scan_all();
    }
    SECTION("it is cut short") {
        folder.write("a.ndjson", text.substr(0, 5000));
        runner.scan_all();
    }
    SECTION("a later reading finds another key") {
        runner.scan_all();
        folder.write("a.ndjson", text.replace(text.find("500"), 3, "-50"));
        runner.scan_all();
    }
    trace const found = runner.finish();
    REQUIRE(found.errors.size() == 1);
    CHECK(found.errors[0].code == "input");
    CHECK(found.errors[0].message == message);
    CHECK(found.totals.unchecked);
    CHECK_FALSE(found.totals.complete);
}

TEST_CASE("shards: a folder in an object store is listed like one on disk") {
    scratch const folder;
    std::string const root = folder.path().string() + '/';
    std::vector<input_file> entries;
    for (std::string const name : {"b.json", "a.json", "a/z.json", "a-1/x.JSONL.gz", "é.json", "_SUCCESS",
                                   ".a/b.json", "a/_tmp/c.json", "notes.txt", "a/README"}) {
        std::filesystem::create_directories((folder.path() / name).parent_path());
        entries.push_back({folder.write(name, "1")});
    }
    file_list const stored = list_stored_folder(root, entries, {});
    file_list const local = list_files({&root, 1});
    CHECK(std::ranges::equal(stored.files, local.files, {}, &input_file::path, &input_file::path));
    CHECK(stored.files.size() == 5);
    CHECK(stored.warnings == local.warnings);
    CHECK_THAT(list_stored_folder(root, {}, {}).files.at(0).failure, has("no JSON"));
}

} // namespace testing::sharded
