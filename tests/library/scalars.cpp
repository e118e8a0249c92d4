#include "support/replay.hpp"

using namespace testing;

namespace {

bool passes(std::string const& schema, std::string const& value) {
    return accepts(sluice::compile(schema), value);
}

bool finds(std::string const& pattern, std::string const& text) {
    sluice::report const found =
        sluice::validate(sluice::compile(sluice::string().pattern(pattern)), boost::json::value(text));
    REQUIRE_FALSE(found.summary.unchecked);
    return found.valid();
}

} // namespace

TEST_CASE("numbers are exact") {
    CHECK(passes(R"({"multipleOf": 0.01})", "19.99"));
    CHECK_FALSE(passes(R"({"multipleOf": 0.01})", "19.991"));
    CHECK(passes(R"({"type": "integer", "minimum": 1e399, "multipleOf": 2})", "1e400"));
    CHECK_FALSE(passes(R"({"multipleOf": 3})", "1e999999999"));
    CHECK(passes(R"({"exclusiveMinimum": 0, "maximum": 1e-400})", "1e-401"));
    CHECK_FALSE(passes(R"({"maximum": 18446744073709551616})", "18446744073709551617"));
    CHECK(passes(R"({"multipleOf": 12345678901234567890123})", "24691357802469135780246e50"));
    CHECK_FALSE(passes(R"({"maximum": 0.1})", "0.1000000000000000000000000000001"));
}

TEST_CASE("bounds hold at their edges") {
    for (std::string const bound :
         {"-3", "-2.5", "0", "0.5", "3", "9000000000000000000", "-9999999999999999999"}) {
        CAPTURE(bound);
        CHECK(passes(R"({"minimum": )" + bound + R"(, "maximum": )" + bound + "}", bound));
        CHECK_FALSE(passes(R"({"exclusiveMinimum": )" + bound + "}", bound));
        CHECK_FALSE(passes(R"({"exclusiveMaximum": )" + bound + "}", bound));
        std::string const further = bound + (bound.find('.') == std::string::npos ? ".01" : "1");
        CHECK_FALSE(passes((bound[0] == '-' ? R"({"minimum": )" : R"({"maximum": )") + bound + "}", further));
    }
    CHECK_FALSE(passes(R"({"minimum": 0})", "-0.5"));
    CHECK_FALSE(passes(R"({"minimum": 1e30})", "9000000000000000000"));
}

TEST_CASE("lengths count code points wherever the blocks fall") {
    for (std::size_t padding = 0; padding < 70; padding += 3) {
        std::string const text = '"' + std::string(padding, 'x') + "é東😀\\ud83d\\ude00\\nक한\"";
        std::string const length = std::to_string(padding + 7);
        CHECK(passes(R"({"minLength": )" + length + R"(, "maxLength": )" + length + "}", text));
        CHECK_FALSE(passes(R"({"maxLength": )" + std::to_string(padding + 6) + "}", text));
    }
}

TEST_CASE("patterns follow ECMA-262") {
    // A lookahead that changes nothing moves a pattern from the automaton to PCRE2.
    std::string const engine = GENERATE("", "(?=)");
    CHECK_FALSE(finds(engine + "^a$", "a\n"));
    CHECK_FALSE(finds(engine + "^.$", "\u2028"));
    CHECK(finds(engine + "^.$", "😀"));
    CHECK(finds(engine + "^[^]$", "\n"));
    CHECK_FALSE(finds(engine + "[]", "a"));
    CHECK_FALSE(finds(engine + "\\d|\\w", "٣é"));
    CHECK(finds(engine + "^\\s+$", "\u00A0\uFEFF"));
    CHECK(finds(engine + "^\\u00e9\\uD83D\\uDE00\\u{1F600}$", "é😀😀"));
    CHECK(finds(engine + "^\\p{Letter}\\P{L}\\p{Script=Greek}$", "é1λ"));
    CHECK(finds(engine + "^\\-\\_[\\w-.]{,}$", "-_.{,}"));
    CHECK(finds(engine + "$^", ""));
    CHECK(finds("(?<=a+)b(?<!^ab)", "aab"));
    CHECK(finds("^(?<x>a|b)\\k<x>\\1(c)?\\2\\b", "bbb"));
    for (std::string const malformed : {"(", "a**", "[b-a]", "\\A", "(?i)a", "\\p{Nope}", "\\1", "a{2,1}"})
        CHECK_THROWS_AS(sluice::string().pattern(malformed), sluice::schema_error);
}

TEST_CASE("a backreference that PCRE2 would read differently is refused") {
    for (std::string const stale :
         {R"(^(?:(a)|b)*\1$)", R"(^(?:(a)?b)+\1$)", R"(^(?:\1(a))+$)", R"(^(a*)*b\1$)"})
        CHECK_THROWS_WITH(sluice::string().pattern(stale), has("cannot be run exactly"));
    CHECK(finds(R"(^(?:(\w)\1)+$)", "aabb"));
    CHECK(finds(R"(^(a|b)*\1(?:(c)|d)*$)", "abbcd"));
}

TEST_CASE("a long string is no runaway") {
    std::string const text = repeated("ab", 500'000);
    CHECK(finds("^(a|b)*$", text));
    CHECK(finds("^(?=a)(a|b)*$", text));
    CHECK_FALSE(finds("(?=a)ac", text));
    CHECK_FALSE(finds("^(a+)+$", repeated("a", 100'000) + "!"));
}

TEST_CASE("a runaway match is a limit, unless the verdict does not need it") {
    std::string const runaway = R"({"pattern": "^(a+)+\\1$"})";
    std::string const text = '"' + repeated("a", 50) + "!\"\n";
    auto const check = [&](std::string const& schema) {
        return sluice::validate(sluice::compile(schema), text, ndjson);
    };
    for (std::string const& schema :
         {runaway, R"({"not": )" + runaway + "}", R"({"oneOf": [true, )" + runaway + "]}"}) {
        sluice::report const found = check(schema);
        REQUIRE(found.errors.size() == 1);
        CHECK(found.errors[0].code == "limit");
        CHECK(found.summary.unchecked);
    }
    CHECK(check(R"({"anyOf": [{"minLength": 1}, )" + runaway + "]}").valid());
}
