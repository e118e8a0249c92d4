// What the library has for bindings: bundles, and the shortcut for small messages.

#include <array>

#include "support/replay.hpp"

TEST_CASE("a bundle compiles to the same schema, without its resolver") {
    std::string bundle;
    sluice::schema const original =
        sluice::compile(R"({"definitions":{"a":{"items":[{"$ref":"urn:least"},{"format":"date"}]}}})",
                        {.dialect = sluice::dialect::draft7,
                         .assert_formats = true,
                         .base_uri = "urn:main#/definitions/a",
                         .resolver = [](std::string const& /*uri*/) { return "minimum: 1"; },
                         .on_bundle = [&](std::string made) { bundle = std::move(made); }});
    auto const expected = sluice::validate(original, R"([0,"x"])").errors;
    REQUIRE(expected.size() == 2);
    CHECK(sluice::validate(sluice::compile_bundle(bundle), R"([0,"x"])").errors == expected);
    for (std::size_t size = 0; size < bundle.size(); ++size)
        CHECK_THROWS_AS(sluice::compile_bundle(bundle.substr(0, size)), sluice::schema_error);
}

TEST_CASE("a quick check passes only what is one valid value") {
    sluice::schema const rules = sluice::compile(R"({"type":["integer","array"],"items":{"minimum":1}})");
    std::string const long_array = "[" + std::string(20'000, ' ') + "1]";
    std::vector<std::string_view> const texts{"1",    "[1,\n2]\r\n", long_array,   "",   "\n",
                                              "1\n2", "1\n\n2",      "[1,",        "2]", "[0]",
                                              "1 2",  "1.5",         {"[1] \0", 5}};
    for (std::string_view const first : texts) {
        for (std::string_view const second : texts) {
            CAPTURE(first.substr(0, 20), second.substr(0, 20));
            std::array<bool, 3> passed{};
            sluice::quick_check{rules}.check(std::array<std::string_view, 3>{first, second, "7"}, passed);
            CHECK(passed == std::array{sluice::validate(rules, first).valid(),
                                       sluice::validate(rules, second).valid(), true});
        }
        CHECK(sluice::quick_check{rules}.passes(first) == sluice::validate(rules, first).valid());
    }
}
