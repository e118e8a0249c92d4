// Any bytes as a schema: they are refused with a `schema_error`, or give one that both engines can run.

#include <boost/json/serialize.hpp>

#include "compiler/keywords.hpp"
#include "fuzz/fuzz.hpp"
#include "support/generator.hpp"

namespace testing::fuzz_compiler {

std::string fresh_input(unsigned seed) {
    constexpr std::array texts{"#",
                               "#a",
                               "a",
                               "../b/a#/allOf/0",
                               "urn:a",
                               "email",
                               "uri",
                               "idn-hostname",
                               "time",
                               "regex",
                               "http://json-schema.org/draft-04/schema#",
                               "https://json-schema.org/draft/2019-09/schema"};
    generator random{seed};
    boost::json::value schema = random.schema();
    auto const entries = sluice::detail::keyword_entries();
    for (auto* const target : {&schema.at("$defs").at("d"), &schema.at("allOf").at(0), &schema})
        if (auto const& entry = entries[random.below(random.below(2) == 0 ? 11 : entries.size())];
            target->is_object())
            target->get_object()[entry.name] = texts[random.below(texts.size())];
    std::string json = boost::json::serialize(schema);
    switch (random.below(6)) {
    case 0: return "// a\n" + json.substr(0, json.size() - 1) + ", /* b */ }";
    case 1:
        return "$defs: &a\n  d: &b " + json +
               "\nitems:\n  <<: *b\n  enum: [*a, 0x1F, !!str .5, \"\\ud83d\\ude00\"]\n";
    case 2:
        return "openapi: 3." + std::to_string(random.below(2)) +
               ".0\noneOf: [{$ref: '#/components/schemas/A'}]\n" +
               "discriminator: {propertyName: a, mapping: {b: A}}\n$defs: {d: {}}\ncomponents: {schemas: "
               "{A: " +
               json + "}}\n";
    default: return json;
    }
}

void fuzz(std::string_view input) {
    std::optional<sluice::schema> const rules = try_compile(input, {.assert_formats = true});
    if (!rules)
        return;
    // The schema's own text is data with the names and values that it mentions.
    std::string const data = "null\n-1.5\n\"a@b.c\"\n[1,[1],{\"a\":1},1]\n" + std::string{input} + "\n";
    sluice::options const lines{.input = sluice::input_format::ndjson};
    require_same(run(*rules, data, lines).text(),
                 run(*rules, data, lines, {&sluice::detail::default_kernel()}).text());
}

fuzz_target const target{"compiler", fresh_input, fuzz};

} // namespace testing::fuzz_compiler
