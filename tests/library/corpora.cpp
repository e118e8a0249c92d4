// Whole published collections, and the schemas that people really use.

#include "support/files.hpp"
#include "support/replay.hpp"
#include "support/suites.hpp"

using namespace testing;

TEST_CASE("corpora: real records are valid, on the fast lane", "[suites]") {
    for (auto const& [name, count] : std::initializer_list<std::pair<char const*, std::uint64_t>>{
             {"cve", 23'975}, {"fhir", 18'127}, {"bcd", 2'979}}) {
        CAPTURE(name);
        std::filesystem::path const folder = suites() / "corpora" / name;
        sluice::validator checker{published_schema(folder),
                                  sluice::options{.input = sluice::input_format::ndjson}};
        checker.read(sluice::input_files{{folder / "records.ndjson.xz"}});
        sluice::summary const totals = checker.finish();
        CHECK((totals.valid && totals.warnings.empty()));
        CHECK(totals.records == count);
        CHECK(totals.fast_bytes > totals.bytes * 99 / 100);
    }
}

TEST_CASE("corpora: published schemas are not said to constrain nothing, or to hide a rule", "[suites]") {
    std::size_t count = 0;
    sluice::compile_options const options{.on_warning = [](std::string const& warning) {
        CHECK_THAT(warning,
                   !has("constrains nothing") && !has("under it is ignored") && !has("another dialect"));
    }};
    for (std::filesystem::path const& file : std::filesystem::recursive_directory_iterator{suites()}) {
        bool const is_iglu = file.parent_path().filename() == "jsonschema";
        if (file.filename() == "set.json")
            published_schema(file.parent_path(), options);
        else if (is_iglu ||
                 (file.filename() == "schema.json" && file.string().find("/real/") != std::string::npos))
            sluice::compile_file(file, options);
        else
            continue;
        ++count;
    }
    CHECK(count >= 16);
}
