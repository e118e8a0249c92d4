#include <future>

#include "patterns/analysis.hpp"
#include "patterns/backtracker.hpp"
#include "patterns/pattern.hpp"
#include "patterns/simulator.hpp"
#include "simd/byte_set.hpp"
#include "support/replay.hpp"

using namespace testing;

namespace {

namespace regex = sluice::detail;

constexpr auto lenient = regex::pattern_syntax::lenient;

/// The answer that every engine must give.
bool finds(std::string const& source, std::string const& text,
           regex::pattern_syntax syntax = regex::pattern_syntax::strict) {
    CAPTURE(source, text);
    regex::pattern const whole{source, syntax};
    regex::verdict const found = whole.finds(text);
    REQUIRE(found != regex::verdict::unknown);
    CHECK(whole.finds(text) == found); // Now its table is filled in.
    regex::term const parsed = regex::parse_pattern(source, syntax);
    CHECK(regex::backtracker{parsed}.finds(text) == found);
    if (!regex::refers_back(parsed)) {
        CHECK(regex::automaton{parsed}.finds(text) == found);
        for (auto const use : {regex::nfa::purpose::simulating, regex::nfa::purpose::simulating_unrolled})
            CHECK(regex::simulator{parsed, use}.finds(text, UINT32_MAX) == found);
    }
    return found == regex::verdict::passed;
}

bool matches_long(std::string const& source, std::string const& text) {
    CAPTURE(source);
    sluice::report const found =
        sluice::validate(sluice::compile(sluice::string().pattern(source)), boost::json::value(text));
    REQUIRE_FALSE(found.summary.unchecked);
    return found.valid();
}

/// The binary numbers from 0 up, in `a` and `b`, which keep an automaton meeting new states.
std::string counting_text(unsigned numbers) {
    std::string text;
    for (unsigned number = 0; number < numbers; ++number)
        for (unsigned rest = number; rest != 0; rest /= 2)
            text += rest % 2 == 0 ? 'a' : 'b';
    return text;
}

} // namespace

TEST_CASE("patterns follow ECMA-262") {
    CHECK_FALSE(finds("^a$", "a\n"));
    CHECK_FALSE(finds("^.$", "\u2028"));
    CHECK(finds("^.$", "😀"));
    CHECK(finds("^[^]$", "\n"));
    CHECK_FALSE(finds("[]", "a"));
    CHECK_FALSE(finds("\\d|\\w", "٣é"));
    CHECK(finds("^\\s+$", "\u00A0\uFEFF"));
    CHECK(finds("^\\u00e9\\uD83D\\uDE00\\u{1F600}$", "é😀😀"));
    CHECK(finds("^\\p{Letter}\\P{L}\\p{Script=Greek}$", "é1λ"));
    CHECK(finds("^\\-\\_[\\w-.]{,}$", "-_.{,}"));
    CHECK(finds("$^", ""));
    CHECK(finds("(?<=a+)b(?<!^ab)", "aab"));
    CHECK(finds("^(?<x>a|b)\\k<x>\\1(c)?\\2\\b", "bbb"));
    for (std::string const malformed : {"(", "a**", "[b-a]", "\\p{Nope}", "\\1", "a{2,1}"})
        CHECK_THROWS_AS(sluice::string().pattern(malformed), sluice::schema_error);
}

TEST_CASE("patterns keep and clear captures as ECMA-262 does") {
    CHECK_FALSE(finds(R"(^(?:(?=(a))|b)?\1c)", "ac"));
    CHECK_FALSE(finds(R"(^(?=(a))?\1$)", "a"));
    CHECK(finds(R"(^(?=(a)){2}\1$)", "a"));
    CHECK(finds(R"(^(?:(a)|b)*\1$)", "ab"));
    CHECK_FALSE(finds(R"(^(?:(a)|b)*\1$)", "aba"));
    CHECK(finds(R"(^(?:\1(a))+$)", "aa"));
    CHECK_FALSE(finds(R"(^(a*)*b\1$)", "ab"));
    CHECK(finds(R"(^(?!(a)b)\1ac$)", "ac"));
    CHECK_FALSE(finds(R"(^(?=(a+))\1a$)", "aaa"));
    CHECK(finds(R"(^(?:(\w)\1)+$)", "aabb"));
    CHECK(finds(R"(^\1😀(a?)$)", "😀"));
}

TEST_CASE("patterns read a lookbehind backwards") {
    CHECK(finds(R"((?<=^(\d+)(\d+))-\2$)", "1053-053"));
    CHECK_FALSE(finds(R"((?<=^(\d+)(\d+))-\2$)", "1053-3"));
    CHECK(finds(R"((?<=\1(é))x)", "ééx"));
    CHECK_FALSE(finds(R"((?<=\1(é))x)", "aéx"));
    CHECK(finds(R"((?<=\ba+(?=bc))b)", "x aabc"));
    CHECK_FALSE(finds(R"((?<=\ba+(?=bc))b)", "x aabd xabc"));
}

TEST_CASE("patterns look ahead without backtracking") {
    CHECK(finds(R"(^(?!\s*$).+)", "  a"));
    CHECK_FALSE(finds(R"(^(?!\s*$).+)", "   "));
    std::string const password = R"(^(?=.*\d)(?=.*[a-z]).{8,}$)";
    CHECK(finds(password, "ABCDEFg1"));
    for (std::string const weak : {"ABCDEFG1", "abcdefgh", "abcdef1"})
        CHECK_FALSE(finds(password, weak));
    CHECK(finds("^(?:(?!ab(?!c)).)*$", "aabca"));
    CHECK_FALSE(finds("^(?:(?!ab(?!c)).)*$", "aabcab"));
}

TEST_CASE("patterns may share a group's name between alternatives") {
    CHECK(finds(R"(^(?:(?<x>a)|(?<x>b))\k<\u0078>$)", "bb"));
    CHECK_FALSE(finds(R"(^(?:(?<x>a)|(?<x>b))\k<x>$)", "ba"));
    for (std::string const malformed : {"(?<x>a)(?<x>b)", "(?:(?<x>a)|b)(?:c|(?<x>d))", "(?<1>a)", "(?<>a)"})
        CHECK_THROWS_WITH(regex::parse_pattern(malformed), has("group name"));
}

TEST_CASE("patterns with large counts hold at their edges") {
    struct example {
        std::string source;
        std::string round;
        std::size_t min;
        std::size_t max;
    };
    for (auto const& [source, round, min, max] : std::vector<example>{
             {"^.{1,100000}$", "é", 1, 100'000},
             {"^[a-z]{40,70000}$", "a", 40, 70'000},
             {"^(?:ab){20000,30000}$", "ab", 20'000, 30'000},
             {"^x?a{20000,70000}$", "a", 20'000, 70'000},
             {"^(?:a{2,200}){100,200}$", "a", 200, 40'000},
             {R"(^(?:\p{L}{1,99} ){2,5000}$)", "éa ", 2, 5000},
             {R"(^(?:\b\w+\b\W*){1,9000}$)", "ab ", 1, 9000},
             {"^(?=.{3,30000}$)a*$", "a", 3, 30'000},
         }) {
        CAPTURE(source);
        CHECK_FALSE(matches_long(source, repeated(round, min - 1)));
        CHECK(matches_long(source, repeated(round, min)));
        CHECK(matches_long(source, repeated(round, max)));
        CHECK_FALSE(matches_long(source, repeated(round, max + 1)));
    }
    CHECK(matches_long("^(?:a?){1000000000}$", "aaa"));
    CHECK_FALSE(matches_long("a{5000000009,6000000000}", "aaa"));
}

TEST_CASE("patterns go on when their table is full") {
    std::string const text = counting_text(1000);
    CHECK(regex::automaton{regex::parse_pattern("a[ab]{500}c"), 50'000}.finds(text) ==
          regex::verdict::unknown);
    for (std::string const source : {"a[ab]{500}c", "a(?:[ab]{100}){5}c"}) {
        CHECK(matches_long(source, text + 'a' + repeated("b", 500) + 'c'));
        CHECK_FALSE(matches_long(source, text + 'a' + repeated("b", 501) + 'c'));
    }
}

TEST_CASE("patterns are shared by threads while their tables grow") {
    regex::pattern const shared{"a[ab]{9}$"};
    std::string const text = counting_text(300);
    auto const count_wrong = [&] {
        int wrong = 0;
        for (std::size_t at = 0; at + 40 < text.size(); ++at)
            wrong += shared.finds(text.substr(at, 40)) == regex::verdict_of(text[at + 30] == 'a') ? 0 : 1;
        return wrong;
    };
    auto other = std::async(std::launch::async, count_wrong);
    CHECK(count_wrong() == 0);
    CHECK(other.get() == 0);
}

TEST_CASE("patterns notice a stray character anywhere in a long run") {
    regex::pattern const base64{"^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$"};
    regex::pattern const unspaced{R"(^\S+$)"};
    for (std::size_t size = 0; size < 140; ++size) {
        CAPTURE(size);
        std::string const run = repeated("Q", size);
        CHECK(base64.finds(run) == regex::verdict_of(size % 4 == 0));
        CHECK(base64.finds(run + '=') == regex::verdict_of(size % 4 == 3));
        CHECK(base64.finds(run + '-' + repeated("Q", 139 - size)) == regex::verdict::failed);
        CHECK(unspaced.finds(run + "é—😀" + run) == regex::verdict::passed);
        for (std::string const space : {" ", "\u00A0", "\u2003", "\uFEFF"})
            CHECK(unspaced.finds(repeated("é", size) + space + run) == regex::verdict::failed);
    }
}

TEST_CASE("patterns that skip a run know how it ended") {
    for (std::size_t size = 0; size < 70; size += 3) {
        std::string const words = repeated("ab é", size);
        CHECK(finds(R"(\S+@\S+)", words + "x@y"));
        CHECK(finds(R"(\S+@\S+)", words + "é@y" + words));
        CHECK_FALSE(finds(R"(\S+@\S+)", words + " @y" + words));
        CHECK_FALSE(finds(R"(\S+@\S+)", words + "\u2003@y"));
        CHECK(finds("[a-z]$", words + "z"));
        CHECK_FALSE(finds("[a-z]$", "z" + words + "é"));
        CHECK_FALSE(finds(R"(\bcat\b)", words + "xcat " + words));
        CHECK(finds(R"(\bcat\b)", words + "cat " + words));
    }
}

TEST_CASE("patterns find the end of a run alike on every CPU") {
    int wrong = 0;
    for (unsigned stray = 0; stray < 256; ++stray) {
        regex::byte_set set;
        for (unsigned byte = 0; byte < 256; ++byte)
            if (byte != stray)
                set.add(static_cast<unsigned char>(byte));
        for (std::size_t at = 0, size = stray % 80; at <= size; ++at) {
            std::string text;
            for (std::size_t i = 0; i < size; ++i)
                text += static_cast<char>(i == at ? stray : stray + 1 + 3 * i);
            for (std::size_t from = 0; from <= size; ++from) {
                std::size_t const end = from <= at ? at : size;
                wrong += set.end_of_run(text, from) == end ? 0 : 1;
                for (auto const* kernel : sluice::detail::available_kernels())
                    wrong += size < 16 || kernel->end_of_run(set, text, from) == end ? 0 : 1;
            }
        }
    }
    CHECK(wrong == 0);
}

TEST_CASE("patterns as Python and Go spell them") {
    struct example {
        std::string source;
        std::string lexeme;
        std::string matched;
        std::string unmatched;
    };
    for (auto const& [source, lexeme, matched, unmatched] : std::vector<example>{
             {"(?i)^[a-z]é$", "(?i)", "\u212AÉ", "1é"},
             {"(?i)^[^a]$", "(?i)", "b", "A"},
             {R"((?i)^\W$)", "(?i)", "-", "k"},
             {"^(?i:a)b$", "(?i:", "Ab", "AB"},
             {"^(a(?i)b|c)d$", "(?i)", "Cd", "aBD"},
             {"(?is)^a.(?-i:b)$", "(?is)", "A\nb", "A\nB"},
             {"(?m)^b$", "(?m)", "a\nb\nc", "a\rb\rc"},
             {R"((?m)\Ab)", "(?m)", "b", "a\nb"},
             {R"(\Aa\Z)", "\\A", "a", "a\n"},
             {R"(a\z)", "\\z", "ba", "a\n"},
             {"^(?P<x>é)(?i:(?P=x))$", "(?P<", "éÉ", "ée"},
             {"^(?<x>a)?b(?P=x)$", "(?P=", "aba", "b"},
             {"^(?:(?P<x>a)|b)*(?P=x)$", "(?P<", "aba", "ab"},
             {"(?P<x>^)?a(?P=x)", "(?P<", "a", "ba"},
         }) {
        CAPTURE(source);
        CHECK(finds(source, matched, lenient));
        CHECK_FALSE(finds(source, unmatched, lenient));
        CHECK(regex::check_pattern(source, lenient) == lexeme);
        CHECK_THROWS_WITH(sluice::string().pattern(source), has(lexeme + " is not part of ECMA-262"));
    }
    CHECK(regex::check_pattern(R"(\\A[(?i)]\(?i\))", lenient).empty());
    for (std::string const malformed : {"(?x)a", "(?i-)a", "(?i", "(?i)*", "(?P=x)", R"([\A])"})
        CHECK_THROWS_AS(regex::parse_pattern(malformed, lenient), regex::pattern_error);
}

TEST_CASE("a long string is no runaway") {
    std::string const text = repeated("ab", 500'000);
    CHECK(matches_long("^(a|b)*$", text));
    CHECK(matches_long("^(?=a)(a|b)*$", text));
    CHECK_FALSE(matches_long("(?=a)ac", text));
    CHECK_FALSE(matches_long("^(a+)+$", repeated("a", 100'000) + "!"));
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
