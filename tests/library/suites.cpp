// Cases written as data: ours, and other people's, which are read in place from $SLUICE_SUITES.

#include <cstdlib>

#include "support/files.hpp"
#include "support/replay.hpp"
#include "support/suites.hpp"
#include "syntax/tree.hpp"

using namespace testing;
namespace fs = std::filesystem;

namespace {

/// Returns how many tests the file has.
std::size_t run_cases(fs::path const& file, sluice::compile_options const& options) {
    std::size_t count = 0;
    for (auto const& group : sluice::detail::parse_tree(read_file(file)).children) {
        CAPTURE(file.string(), group.find("description")->text);
        sluice::schema const rules = sluice::compile(group.find("schema")->to_json(), options);
        for (auto const& test : group.find("tests")->children) {
            CAPTURE(test.find("description")->text, test.find("data")->to_json());
            CHECK(accepts(rules, test.find("data")->to_json()) == test.find("valid")->is_true());
            ++count;
        }
    }
    return count;
}

std::size_t run_official(fs::path const& part, bool assert_formats) {
    using sluice::dialect;
    std::size_t count = 0;
    for (auto const& [folder, draft] : {std::pair{"draft4", dialect::draft4},
                                        {"draft6", dialect::draft6},
                                        {"draft7", dialect::draft7},
                                        {"draft2019-09", dialect::draft2019_09},
                                        {"draft2020-12", dialect::draft2020_12}}) {
        sluice::compile_options const options{
            .dialect = draft,
            .assert_formats = assert_formats,
            .ref_directories = {{"http://localhost:1234/", suites() / "json-schema/remotes"}}};
        for (fs::path const& file : fs::directory_iterator{suites() / "json-schema/tests" / folder / part})
            if (file.extension() == ".json" && (part.empty() || file.filename() != "content.json"))
                count += run_cases(file, options);
    }
    return count;
}

} // namespace

TEST_CASE("faults that other validators' users reported") {
    CHECK(run_cases(SLUICE_SOURCE_DIR "/tests/cases/reported.json", {}) > 100);
}

TEST_CASE("official suite: required", "[suites]") {
    CHECK(run_official("", false) >= 4942);
}
TEST_CASE("official suite: optional", "[suites]") {
    CHECK(run_official("optional", false) > 500);
}
TEST_CASE("official suite: formats", "[suites]") {
    CHECK(run_official("optional/format", true) > 2000);
}

TEST_CASE("every file that a parser must accept", "[suites]") {
    std::size_t count = 0;
    for (fs::path const& file : fs::directory_iterator{suites() / "json-parsing"}) {
        if (file.extension() != ".json")
            continue;
        CAPTURE(file.string());
        CHECK(errors("true", read_file(file), automatic).empty());
        CHECK(replay(sluice::compile("true"), "[" + read_file(file) + "]").totals.valid);
        ++count;
    }
    CHECK(count >= 95);
}

TEST_CASE("real schemas with real records", "[suites]") {
    std::size_t count = 0;
    for (fs::path const& folder : fs::directory_iterator{suites() / "real"}) {
        if (!fs::is_directory(folder))
            continue;
        CAPTURE(folder.string());
        sluice::schema const rules = sluice::compile_file(folder / "schema.json");
        std::string const lines = read_file(folder / "instances.jsonl");
        CHECK(errors(rules, lines, automatic).empty());
        sluice::summary const totals = sluice::validate(rules, lines, ndjson).summary;
        CHECK(totals.fast_records * 100 > totals.records * 95);
        ++count;
    }
    CHECK(count == 7);
}

TEST_CASE("Debian's iso-codes") {
    fs::path const folder = "/usr/share/iso-codes/json";
    for (std::string const name :
         {"15924", "3166-1", "3166-2", "3166-3", "4217", "639-2", "639-3", "639-5"}) {
        sluice::schema const rules = sluice::compile_file(folder / ("schema-" + name + ".json"));
        CHECK(sluice::validate(rules, read_file(folder / ("iso_" + name + ".json"))).valid());
    }
    std::string countries = read_file(folder / "iso_3166-1.json");
    std::size_t const flag = countries.find("\"🇦🇴\"");
    countries.replace(flag + 1, 4, "A");
    auto const found = replay(sluice::compile_file(folder / "schema-3166-1.json"), countries).errors;
    REQUIRE(found.size() == 1);
    CHECK(found[0].path == R"(["3166-1"][2].flag)");
    CHECK(found[0].offset == flag);
    CHECK(found[0].line ==
          1U + static_cast<std::size_t>(std::ranges::count(countries.substr(0, flag), '\n')));
}
