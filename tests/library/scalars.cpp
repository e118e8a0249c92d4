#include <random>

#include <fmt/format.h>

#include "support/replay.hpp"

using namespace testing;

namespace {

bool passes(std::string const& schema, std::string const& value) {
    return accepts(sluice::compile(schema), value);
}

std::string from_hundredths(std::int64_t number) {
    return fmt::format("{}{}.{:02}", number < 0 ? "-" : "", std::abs(number) / 100, std::abs(number) % 100);
}

/// Tries each of `hundredths` in several spellings, on each kernel.
void check_numbers(std::string const& schema, std::vector<std::int64_t> const& hundredths,
                   std::function<bool(std::int64_t)> const& allows) {
    std::string lines;
    std::vector<std::string> expected;
    for (std::int64_t const number : hundredths) {
        for (std::string const& lexeme :
             {from_hundredths(number), fmt::format("{}e-2", number), from_hundredths(number) + "E+0",
              number % 100 == 0 ? std::to_string(number / 100) : from_hundredths(number) + "0"}) {
            lines += lexeme + '\n';
            if (allows(number))
                expected.push_back(lexeme);
        }
    }
    CAPTURE(schema);
    sluice::schema const rules = sluice::compile(schema);
    for (auto const* lane : sluice::detail::available_kernels())
        CHECK(run(rules, lines, ndjson, {.lane = lane}).valid == expected);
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

TEST_CASE("numbers near a bound, a constant or a multiple are judged by all their digits") {
    for (std::int64_t const size : {0L, 50L, 100L, 900L, 1000L, 18000L, 18050L, 999999900L, 1234567800L,
                                    1234567850L, 1000000000L, 12345678901234500L}) {
        for (std::int64_t const edge : {size, -size}) {
            std::vector<std::int64_t> near{0, -edge, 10 * edge, edge / 1000 * 100};
            for (std::int64_t const step : {0, 1, 50, 99, 100, 101, 500, 1000, 100000})
                near.insert(near.end(), {edge - step, edge + step});
            auto const check = [&](std::string const& rule, std::function<bool(std::int64_t)> const& allows) {
                std::string const schema =
                    fmt::format(fmt::runtime("{{" + rule + "}}"), from_hundredths(edge));
                check_numbers(schema, near, allows);
                check_numbers(R"({"not": )" + schema + "}", near, std::not_fn(allows));
            };
            check(R"("minimum": {})", [&](std::int64_t number) { return number >= edge; });
            check(R"("maximum": {})", [&](std::int64_t number) { return number <= edge; });
            check(R"("exclusiveMinimum": {})", [&](std::int64_t number) { return number > edge; });
            check(R"("type": "integer", "exclusiveMaximum": {})",
                  [&](std::int64_t number) { return number < edge && number % 100 == 0; });
            check(R"("enum": [{}, 5, "x"])",
                  [&](std::int64_t number) { return number == edge || number == 500; });
            check(R"("multipleOf": 5, "minimum": {})",
                  [&](std::int64_t number) { return number >= edge && number % 500 == 0; });
        }
    }
}

TEST_CASE("a short string is in a list only if all of it is") {
    std::string const list = R"({"enum": ["a\u0000", "abcdefgh", "é", "b"]})";
    for (std::string const listed : {R"("a\u0000")", R"("abcdefgh")", R"("é")", R"("b")", R"("\u0062")"})
        CHECK(passes(list, listed));
    for (std::string const other : {R"("")", R"("a")", R"("abcdefg")", R"("abcdefghi")", R"("b\u0000")"})
        CHECK_FALSE(passes(list, other));
    CHECK(passes(R"({"enum": ["", "x"]})", R"("")"));
}

TEST_CASE("a bad value that comes again has its own place each time") {
    std::string expected;
    for (int line = 1; line <= 3; ++line)
        for (int index = 0; index < 2; ++index)
            expected += fmt::format("\n{0}:{1}: [{2}]: expected integer, got number [invalid_type]"
                                    "\n{0}:{1}: [{2}]: must be at least 1, got 0.5 [minimum]",
                                    line, 2 + 4 * index, index);
    CHECK(errors(R"({"items": {"type": "integer", "minimum": 1}})", repeated("[0.5,0.5]\n", 3), ndjson) ==
          expected.substr(1));
}

TEST_CASE("members are checked alike while their names are no longer guessed") {
    sluice::schema const rules = sluice::compile(
        R"({"patternProperties": {"^n": {"type": "integer"}}, "additionalProperties": {"type": "string"},
            "propertyNames": {"maxLength": 8}, "required": ["id"]})");
    std::string lines;
    for (int i = 0; i < 30'000; ++i) {
        std::array const faults{R"(,"n":"")", R"(, "s" : 1)", R"(,"too long a name":"")", R"(,"\u006e":"")",
                                ",}"};
        lines += fmt::format(R"({{"n{0}":1,"s{0}":""{1}{2}}})"
                             "\n",
                             i, i % 100 == 5 ? "" : R"(,"id":"")", i % 100 < 5 ? faults.at(i % 100) : "");
    }
    trace const by_events = run(rules, lines, ndjson);
    CHECK(by_events.totals.invalid_records == 1800);
    for (auto const* lane : sluice::detail::available_kernels())
        CHECK((run(rules, lines, ndjson, {.lane = lane}).text() == by_events.text()));
}

TEST_CASE("lengths count code points wherever the blocks fall") {
    for (std::size_t padding = 0; padding < 70; padding += 3) {
        std::string const text = '"' + std::string(padding, 'x') + "é東😀\\ud83d\\ude00\\nक한\"";
        std::string const length = std::to_string(padding + 7);
        CHECK(passes(R"({"minLength": )" + length + R"(, "maxLength": )" + length + "}", text));
        CHECK_FALSE(passes(R"({"maxLength": )" + std::to_string(padding + 6) + "}", text));
    }
}

TEST_CASE("a number is in an enum however either is written") {
    for (char const* const listed : {"[20, 3]", "[2e1, 3]", "[20.0, 3]", R"([20, 123456789012, "x"])"}) {
        CAPTURE(listed);
        sluice::schema const rules = sluice::compile(std::string{R"({"enum": )"} + listed + "}");
        CHECK((accepts(rules, "20") && accepts(rules, "2e1") && accepts(rules, "20.00")));
        CHECK_FALSE((accepts(rules, "21") || accepts(rules, "-20") || accepts(rules, "200")));
    }
    CHECK(accepts(sluice::compile(R"({"enum": [1, 123456789012]})"), "123456789012"));
    CHECK(accepts(sluice::compile(R"({"enum": [1, -0]})"), "0"));
}

TEST_CASE("each member gets its own subschema where there are more names than the fast lane remembers") {
    constexpr unsigned names = 5000;
    std::string members;
    for (unsigned i = 0; i < names; ++i)
        members += fmt::format(R"({}"p{}": {{"const": {}}})", i == 0 ? "" : ",", i, i);
    std::mt19937 random{1};
    std::string lines;
    for (unsigned i = 0; i < 200'000; ++i) {
        auto const name = random() % names;
        lines +=
            fmt::format(R"({}"p{}":{}{})", i % 10 == 0 ? '{' : ',', name, name, i % 10 == 9 ? "}\n" : "");
    }
    sluice::schema const rules = sluice::compile(R"({"properties": {)" + members + "}}");
    trace const found = run(rules, lines, ndjson, {sluice::detail::available_kernels().front()});
    CHECK(found.errors.empty());
    CHECK(found.valid.size() == 20'000);
}
