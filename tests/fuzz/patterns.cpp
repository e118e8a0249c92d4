// A pattern on the first line, then a text: the automaton and the translation for PCRE2 must agree.

#include "fuzz/fuzz.hpp"
#include "patterns/backtracker.hpp"
#include "support/generator.hpp"

using namespace sluice::detail;

std::string testing::fresh_input(unsigned seed) {
    constexpr std::array atoms{"a",    "b",        "é",      ".",      "\\w",    "\\S",
                               "[^a]", "[a-c\\d]", "(a|b|)", "(?:ab)", "\\p{L}", "(^|\\u0062$)"};
    constexpr std::array suffixes{"", "", "*", "+?", "?", "{2}", "{1,3}", "|", "$", "(?<=a+)", "(?!b)"};
    generator random{seed};
    std::string input = random.below(2) == 0 ? "^" : "";
    for (std::size_t count = random.below(5); count > 0; --count)
        input.append(atoms[random.below(atoms.size())]).append(suffixes[random.below(suffixes.size())]);
    input += '\n';
    for (std::size_t count = random.below(8); count > 0; --count)
        input += atoms[random.below(4)];
    return input;
}

void testing::fuzz(std::string_view input) {
    if (!is_utf8(input))
        return;
    auto const [source, text] = split_first_line(input);
    try {
        term const parsed = parse_pattern(source);
        verdict const found = backtracker{parsed}.finds(text);
        if (auto const machine = automaton::searching(parsed); machine && found != verdict::unknown)
            require_same(found == verdict::passed ? "match" : "none",
                         machine->finds(text) ? "match" : "none");
    } catch (pattern_error const&) { // A refusal is a sound answer.
    }
}
