// Tokens that are longer than every buffer on their way: the parser's, the string collector's, a batch, a
// window.

#include <boost/json/parse.hpp>

#include "support/generator.hpp"
#include "support/replay.hpp"

using namespace testing;

namespace {

struct character {
    std::string lexeme;
    std::string value;
};

/// Cuts the input once at each byte from `from` to `to`, and gives the errors, which must always be the same.
std::size_t errors_at_every_cut(sluice::schema const& rules, std::string const& input, std::size_t from,
                                std::size_t to) {
    trace const whole = run(rules, input, {});
    for (std::size_t cut = from; cut <= to; ++cut) {
        CAPTURE(cut);
        REQUIRE(run(rules, input, {}, {nullptr, {cut, input.size()}}).text() == whole.text());
        REQUIRE(
            run(rules, input, {}, {&sluice::detail::default_kernel(), {cut, input.size()}, true}).text() ==
            whole.text());
    }
    return whole.errors.size();
}

} // namespace

TEST_CASE("a long string or name may follow a cut inside any escape or character") {
    for (auto const& [lexeme, value] : {character{"\\ud83d\\ude00", "😀"},
                                        {"\\u20ac", "€"},
                                        {"\\u0041", "A"},
                                        {"\\/", "/"},
                                        {"é", "é"},
                                        {"東", "東"},
                                        {"😀", "😀"}}) {
        for (std::string const& tail : {repeated("x", 9000), repeated("é", 4500), repeated("😀", 2300)}) {
            CAPTURE(lexeme, tail.substr(0, 4));
            std::string const spelled = "\"\\u0061b" + lexeme + tail + '"';
            std::string const plain = "\"ab" + value + tail + '"';
            std::size_t const end = 9 + lexeme.size() + 4;
            CHECK(errors_at_every_cut(sluice::compile(R"({"const": )" + plain + "}"), spelled, 1, end) == 0);
            CHECK(errors_at_every_cut(sluice::compile(R"({"required": [)" + plain + "]}"),
                                      "{" + spelled + ":1}", 1, end) == 0);
            // A schema is read by the same reader.
            CHECK(sluice::validate(sluice::compile(R"({"const": )" + spelled + "}"), plain).valid());
        }
    }
}

TEST_CASE("long strings keep their value wherever their escapes fall") {
    generator random{1};
    for (std::size_t const size : {250U, 4090U, 9000U, 300'000U, 1'200'000U}) {
        std::string const spelled = '"' + random.long_string_inside(size) + '"';
        std::string const respelled = random.spell(boost::json::parse(spelled));
        sluice::schema const rules =
            sluice::compile(R"({"items": {"const": )" + spelled + R"(}, "uniqueItems": true})");
        std::string const input = "[" + spelled + "," + respelled + "]";
        CAPTURE(size);
        for (way const& how :
             {way{}, way{nullptr, {4093}}, way{&sluice::detail::default_kernel(), {65'537}, false, 2}}) {
            trace const found = run(rules, input, {}, how);
            REQUIRE(found.errors.size() == 1);
            CHECK(found.errors[0].code == "unique");
        }
    }
}

TEST_CASE("long numbers and long gaps may be cut anywhere") {
    std::string const zeros = repeated("0", 5000);
    sluice::schema const one =
        sluice::compile(R"({"items": {"const": 1}, "additionalProperties": {"const": 1}})");
    for (std::string const& number :
         {"1." + zeros, "1" + zeros + "e-5000", "0." + zeros + "1E+" + zeros + "5001"}) {
        std::string const input = "[" + number + ", 2]";
        CHECK(errors_at_every_cut(one, input, 1, 6) == 1);
        CHECK(errors_at_every_cut(one, input, input.size() - 14, input.size() - 1) == 1);
    }
    std::string const gap = repeated(" \t\r\n", 80'000);
    for (std::string const& input :
         {gap + "[" + gap + "1" + gap + "," + gap + "2" + gap + "]" + gap,
          "{" + gap + "\"a\"" + gap + ":" + gap + "1" + gap + "," + gap + "\"b\":2}"}) {
        trace const expected = run(one, input, {});
        CHECK(expected.errors.size() == 1);
        CHECK(run(one, input, {}, {&sluice::detail::default_kernel(), {4099}, false, 3, 4096}).text() ==
              expected.text());
    }
}
