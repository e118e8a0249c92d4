// What a run holds is bounded, and long work can be stopped.

#include "support/decoding.hpp"
#include "support/replay.hpp"

using namespace testing;

namespace {

constexpr std::size_t mebibyte = 1U << 20U;

std::string nested_under(std::string const& name, std::size_t depth) {
    return repeated("{\"" + name + "\":", depth) + "1" + repeated("}", depth);
}

} // namespace

TEST_CASE("held: errors under one long name all come, however few can wait at once", "[threads]") {
    std::string const name(100'000, 'n');
    std::string const input = "{\"" + name + "\":[" + repeated("1,", 299) + "1]}\n";
    for (auto const* const schema :
         {R"({"additionalProperties": {"items": false}})",
          R"({"anyOf": [{"type": "string"}, {"additionalProperties": {"items": {"type": "null"}}}]})"}) {
        for (unsigned const threads : {1U, 2U}) {
            std::size_t count = 0;
            sluice::validator checker{sluice::compile(schema),
                                      [&](sluice::error const& found) {
                                          CHECK(
                                              (found.pointer == "/" + name + "/" + std::to_string(count++)));
                                          return sluice::flow::proceed;
                                      },
                                      {.input = ndjson.input, .threads = threads}};
            checker.write(input);
            CHECK(checker.finish().errors == 300);
        }
    }
}

TEST_CASE("held: the names that are open together have one limit") {
    sluice::schema const rules = sluice::compile(R"({"additionalProperties": {"$ref": "#"}, "maximum": 1})");
    sluice::options const options{.max_string_size = 2 * mebibyte};
    std::string const name(mebibyte, 'n');
    CHECK(run(rules, nested_under(name, 15), options).totals.valid);
    trace const found = run(rules, nested_under(name, 18), options);
    REQUIRE(found.errors.size() == 1);
    CHECK((found.errors[0].code == "limit" && found.totals.unchecked));
    CHECK(found.errors[0].pointer.size() < 2 * mebibyte);
}

TEST_CASE("held: leases share one pool, and give all back") {
    auto const pool = std::make_shared<sluice::memory_pool>(40 * mebibyte);
    sluice::schema const rules = sluice::compile(R"({"pattern": "^(a)\\1"})");
    sluice::options const options{.held_memory = pool};
    std::string const long_text = '"' + std::string(4 * mebibyte, 'a') + '"';
    {
        sluice::memory_lease other{pool};
        REQUIRE(other.try_resize(34 * mebibyte));
        CHECK_FALSE(other.try_resize(41 * mebibyte));
        trace const refused = run(rules, long_text, options, {.pieces = {65'536}, .routes = false});
        REQUIRE(refused.errors.size() == 1);
        CHECK((refused.errors[0].code == "limit" && refused.totals.unchecked));
        CHECK(run(rules, R"("aa")", options).totals.valid);
    }
    CHECK(run(rules, long_text, options, {.pieces = {65'536}, .routes = false}).totals.valid);
    CHECK(pool->used() == 0);
}

TEST_CASE("held: a long text under format regex is judged") {
    sluice::schema const rules = sluice::compile(R"({"format": "regex"})", {.assert_formats = true});
    std::string const start = '"' + repeated("(a|[b-c])*", 100'000);
    CHECK(run(rules, start + '"', {}).totals.valid);
    CHECK(run(rules, start + ")\"", {}).errors.at(0).code == "format");
}

TEST_CASE("held: on_busy can stop a slow pattern and a burst of unpacking") {
    std::string const slow_text = '"' + std::string(60, 'a') + "!\"\n";
    for (std::string const& input :
         {repeated(slow_text, 100'000), output_of("zstd -q < <(yes 1 | head -c 50M)")}) {
        sluice::validator checker{sluice::compile(R"({"pattern": "^(\\w+\\s?)+\\1$"})"), ndjson};
        checker.on_busy([&] { checker.stop(); });
        checker.write(input);
        sluice::summary const totals = checker.finish();
        CHECK((!totals.valid && !totals.complete));
        CHECK(totals.bytes < 10 * mebibyte);
    }
}
