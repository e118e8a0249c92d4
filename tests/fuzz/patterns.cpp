// A pattern on the first line, then a text: all the engines must agree.

#include "fuzz/fuzz.hpp"
#include "patterns/analysis.hpp"
#include "patterns/backtracker.hpp"
#include "patterns/pattern.hpp"
#include "patterns/simulator.hpp"
#include "support/generator.hpp"
#include "value/utf8.hpp"

namespace testing::fuzz_patterns {

using namespace sluice::detail;

std::string fresh_input(unsigned seed) {
    constexpr std::array atoms{"a",    "b",        "é",      ".",      "\\w",    "\\S",
                               "[^a]", "[a-c\\d]", "(a|b|)", "(?:ab)", "\\p{L}", "(^|\\u0062$)"};
    constexpr std::array suffixes{"",       "",           "*",           "+?",      "?",     "{2}",
                                  "{1,3}",  "|",          "$",           "(?<=a+)", "(?!b)", "\\b",
                                  "{0,33}", "(?=a{2}|$)", "(?<!a(?=b))", "(?im)"};
    generator random{seed};
    std::string input = random.below(2) == 0 ? "^" : "";
    for (std::size_t count = random.below(5); count > 0; --count)
        input.append(atoms[random.below(atoms.size())]).append(suffixes[random.below(suffixes.size())]);
    input += '\n';
    for (std::size_t count = random.below(8); count > 0; --count)
        for (std::size_t copies = random.below(4) == 0 ? 33 : 1, atom = random.below(4); copies > 0; --copies)
            input += atoms[atom];
    return input;
}

void fuzz(std::string_view input) {
    if (!is_utf8(input))
        return;
    auto const [source, text] = split_first_line(input);
    try {
        constexpr std::uint64_t steps = 1'000'000;
        term const parsed = parse_pattern(source, pattern_syntax::lenient);
        std::vector found{backtracker{parsed}.finds(text, {steps, steps})};
        if (!refers_back(parsed)) {
            found.push_back(automaton{parsed}.finds(text));
            found.push_back(simulator{parsed, nfa::purpose::simulating}.finds(text, steps));
            if (unrolled_size(parsed) < 1000)
                found.push_back(simulator{parsed, nfa::purpose::simulating_unrolled}.finds(text, steps));
        }
        // The whole pattern has larger budgets, which would only slow the search.
        if (std::erase(found, verdict::unknown) == 0) {
            pattern const whole{std::string{source}, pattern_syntax::lenient};
            found.insert(found.end(), {whole.finds(text), whole.finds(text)});
        }
        for (verdict const each : found)
            require_same(found.front() == verdict::passed ? "match" : "none",
                         each == verdict::passed ? "match" : "none");
    } catch (pattern_error const&) { // A refusal is a sound answer.
    }
}

fuzz_target const target{"patterns", fresh_input, fuzz};

} // namespace testing::fuzz_patterns
