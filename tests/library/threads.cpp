// Any number of threads, and any batch boundaries, give what one thread does; and the workers do the work.

#include <thread>

#include "schedule/worker_pool.hpp"
#include "support/files.hpp"
#include "support/generator.hpp"
#include "support/replay.hpp"

using namespace testing;

namespace {

constexpr char const* event_rules =
    R"({"properties": {"n": {"minimum": 1}, "list": {"uniqueItems": true, "items": {"required": ["n"]}}}})";

/// It looks like a record's start in several places, and one in 50 is invalid.
std::string event(generator& random, std::size_t number) {
    return R"({"n": )" + std::to_string(random.below(50) == 0 ? 0 : number + 1) + R"(, "k": )" +
           std::to_string(random.below(3000)) +
           R"(, "s": "a, {\"n\": 0}, \\", "list": [{"n": 1}, {"n": 2}]})";
}

struct layout {
    std::string head;
    std::string between;
    std::string tail;
    std::vector<std::string> paths = {};

    [[nodiscard]] std::string of(generator& random, std::size_t count) const {
        std::string text = head;
        for (std::size_t number = 0; number < count; ++number) {
            text += number == 0                                                         ? ""
                    : number % 7 == 0 && paths == std::vector<std::string>{"$[*].r[*]"} ? "]}, {\"r\": ["
                                                                                        : between;
            text += (head == "{" ? "\"id" + std::to_string(number) + "\": " : "") + event(random, number);
        }
        return text + tail;
    }
};

std::vector<layout> layouts() {
    return {{"", "\n", "\n"},
            {"  ", " \r\n\n  ", ""},
            {"\x1E", "\n\x1E", "\n"},
            {"[", ",", "]"},
            {"[\n  ", ",\n  ", "\n]\n"},
            {"{\"d\": [", ", ", "], \"e\": 1}", {"$.d[*]"}},
            {"{", ",\n", "}", {"$.*"}},
            {"[{\"r\": [", ",", "]}]", {"$[*].r[*]"}}};
}

/// Files data/10.json and on: many small ones, one that is malformed, and one that is big.
void write_files(scratch const& folder, generator& random, int count) {
    std::vector<layout> const forms = layouts();
    for (int file = 10; file < 10 + count; ++file)
        folder.write("data/" + std::to_string(file) + ".json",
                     file == 33
                         ? "[{}, oops"
                         : forms[random.below(5)].of(random, file == 40 ? 2000 : 1 + random.below(100)));
}

way random_threads(generator& random) {
    auto const kernels = sluice::detail::available_kernels();
    return {.lane = random.below(5) == 0 ? nullptr : kernels[random.below(kernels.size())],
            .pieces = {1 + random.below(20'000)},
            .threads = 2 + static_cast<unsigned>(random.below(5)),
            .batch_size = 200 + random.below(random.below(2) == 0 ? 1000 : 20'000),
            .routes = random.below(3) != 0,
            .routes_lines = random.below(2) == 0,
            .reads_file = random.below(2) == 0};
}

} // namespace

TEST_CASE("random batch boundaries and thread counts give the same errors and records", "[threads]") {
    generator random{3};
    sluice::schema const rules = sluice::compile(event_rules);
    for (layout const& form : layouts()) {
        std::string const input = form.of(random, 1500);
        for (int rules_over_all = 0; rules_over_all < 2; ++rules_over_all) {
            sluice::options options{
                .input = automatic.input, .scope = sluice::schema_scope::each, .records = form.paths};
            if (rules_over_all != 0) {
                options.unique_by = {"/k"};
                options.ordered_by = {{"/n"}};
                options.max_items = 777;
            }
            trace const expected = run(rules, input, options);
            CHECK((expected.totals.records == 1500 && expected.errors.size() > 15));
            for (int attempt = 0; attempt < 4; ++attempt) {
                way const how = random_threads(random);
                CAPTURE(form.head, rules_over_all, how.threads, how.batch_size, how.reads_file);
                CHECK((run(rules, input, options, how).text(how.routes) == expected.text(how.routes)));
            }
        }
    }
}

TEST_CASE("the workers and the fast lane do nearly all the work", "[threads]") {
    generator random{4};
    sluice::schema const rules = sluice::compile(event_rules);
    for (layout const& form : layouts()) {
        std::string const input = form.of(random, 12'000);
        for (bool const reads_file : {false, true}) {
            CAPTURE(form.head, reads_file);
            sluice::summary const totals =
                run(rules, input,
                    {.input = automatic.input, .scope = sluice::schema_scope::each, .records = form.paths},
                    {.lane = &sluice::detail::default_kernel(),
                     .threads = 3,
                     .batch_size = 32'768,
                     .routes = false,
                     .reads_file = reads_file})
                    .totals;
            CHECK(totals.worker_bytes > totals.bytes * 9 / 10);
            CHECK(totals.fast_records + totals.invalid_records > totals.records * 99 / 100);
        }
    }
    // An object of records needs no option for that.
    sluice::summary const keyed =
        run(sluice::compile(std::string{R"({"required": ["id5"], "patternProperties": {"^id": )"} +
                            event_rules + "}}"),
            layouts()[6].of(random, 12'000), {},
            {.lane = &sluice::detail::default_kernel(), .threads = 3, .batch_size = 32'768, .routes = false})
            .totals;
    CHECK(keyed.worker_bytes > keyed.bytes * 9 / 10);
    CHECK(keyed.fast_bytes > keyed.bytes * 9 / 10);
}

TEST_CASE("a big table finds the same duplicates on all threads", "[threads]") {
    generator random{5};
    std::string input = "[0";
    for (int n = 1; n < 150'000; ++n)
        input += "," + std::to_string(random.below(200) == 0 ? random.below(static_cast<std::size_t>(n))
                                                             : static_cast<std::size_t>(n));
    input += "]";
    for (auto const& [schema, options] : {std::pair{R"({"uniqueItems": true})", sluice::options{}},
                                          {"true", {.unique = true}},
                                          {R"({"uniqueItems": true})", {.memory = 7U << 20U}}}) {
        sluice::schema const rules = sluice::compile(schema);
        trace const expected = run(rules, input, options, {.routes = false});
        CHECK(expected.errors.size() > 600);
        CHECK((run(rules, input, options,
                   {.lane = &sluice::detail::default_kernel(),
                    .threads = 4,
                    .batch_size = 32'768,
                    .routes = false})
                   .text() == expected.text()));
    }
}

TEST_CASE("many files at once give what they do one by one", "[threads]") {
    generator random{6};
    scratch const folder;
    write_files(folder, random, 60);
    REQUIRE(folder.run("gzip data/2?.json && tar cf data/5.tar data/5?.json && ln -s nowhere data/45.jsonl")
                .status == 0);
    sluice::input_files const files{{folder.path() / "data", folder.path() / "none"}};
    std::thread::id const caller = std::this_thread::get_id();
    auto const read_all = [&](sluice::validator& target) {
        target.read(files, [&](std::uint64_t /*bytes*/) { CHECK(std::this_thread::get_id() == caller); });
    };
    sluice::schema const of_each = sluice::compile(event_rules);
    sluice::schema const of_all =
        sluice::compile(std::string{R"({"anyOf": [{"maxItems": 1}, {"items": )"} + event_rules + "}]}");
    for (auto const& [rules, options] :
         {std::pair{of_each, sluice::options{.input = automatic.input, .scope = sluice::schema_scope::each}},
          {of_each,
           {.input = automatic.input,
           .scope = sluice::schema_scope::each,
           .unique_by = {"/k"},
           .ordered_by = {{"/n"}}}},
          {of_all, {.input = automatic.input, .scope = sluice::schema_scope::as_array}}}) {
        for (std::size_t const max_errors : {0U, 25U}) {
            trace const expected = run_fed(rules, options, {.max_errors = max_errors}, read_all);
            CHECK(expected.errors.size() >= 25);
            for (int attempt = 0; attempt < 3; ++attempt) {
                way how = random_threads(random);
                how.max_errors = max_errors;
                trace const found = run_fed(rules, options, how, read_all);
                CAPTURE(max_errors, options.scope, how.threads, how.batch_size);
                CHECK((found.text(how.routes) == expected.text(how.routes)));
                CHECK((max_errors != 0 || found.totals.worker_bytes > found.totals.bytes / 3));
            }
        }
    }
}

TEST_CASE("an archive's members are shared among the threads", "[threads]") {
    generator random{7};
    scratch const folder;
    write_files(folder, random, 80);
    REQUIRE(folder.run("touch data/50.txt; zip -qr all.zip data && head -c -3000 all.zip > cut.zip").status ==
            0);
    sluice::schema const rules = sluice::compile(event_rules);
    for (std::string const name : {"all.zip", "cut.zip"}) {
        auto const read_all = [&](sluice::validator& target) {
            target.read(sluice::input_files{{folder.path() / name}});
        };
        sluice::options const options{
            .input = automatic.input, .scope = sluice::schema_scope::each, .unique_by = {"/k"}};
        trace const expected = run_fed(rules, options, {}, read_all);
        CHECK(expected.totals.unchecked == (name == "cut.zip"));
        trace const found =
            run_fed(rules, options,
                    {.lane = &sluice::detail::default_kernel(), .threads = 3, .batch_size = 4096}, read_all);
        CHECK((found.text() == expected.text()));
        CHECK(found.totals.worker_bytes > found.totals.bytes * 9 / 10);
    }
}

TEST_CASE("a worker's exception reaches the caller", "[threads]") {
    struct failing final : sluice::detail::worker_pool::task {
        void run(unsigned /*thread*/) override { throw std::domain_error{"task"}; }
    };
    sluice::detail::run_resources const unlimited{};
    sluice::detail::worker_pool pool{3, unlimited, unlimited};
    auto const task = std::make_shared<failing>();
    pool.submit(task);
    CHECK_THROWS_AS(pool.wait(*task), std::domain_error);
    pool.drain();
    CHECK_THROWS_AS(pool.for_each(64,
                                  [](std::size_t number) {
                                      if (number == 63)
                                          throw std::range_error{"loop"};
                                  }),
                    std::range_error);
}
