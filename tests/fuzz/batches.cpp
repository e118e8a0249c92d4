// Options on the first line, then data: framing, splitting and threads must not change what is found.

#include "fuzz/fuzz.hpp"
#include "support/generator.hpp"

namespace testing::fuzz_batches {

std::string fresh_input(unsigned seed) {
    generator random{seed};
    if (seed % 4 == 0)
        random.allow_long_tokens();
    std::size_t const framing = random.below(4);
    std::string const between = std::array{",", ",\n ", "\n", "\n\x1E"}[framing];
    std::string values = random.spell(random.value());
    for (int i = 0; i < 12; ++i)
        values +=
            between + (random.below(40) == 0 ? R"({"a": [NaN, "\ud800"]})" : random.spell(random.value()));
    return std::to_string(seed) + "\n" +
           std::array{"[" + values + "]", "{\"a\":[" + values + "]}", values, "\x1E" + values}[framing];
}

void fuzz(std::string_view input) {
    static std::array const schemas{
        sluice::compile("true"),
        sluice::compile(
            R"({"items": {"$ref": "#"}, "additionalProperties": {"$ref": "#"}, "maximum": 3, "maxItems": 9})"),
        sluice::compile(
            R"({"additionalProperties": {"$ref": "#"}, "anyOf": [{"uniqueKeys": ["/a"]}, {"contains": {"const": 1}}]})"),
    };
    auto const [settings, data] = split_first_line(input);
    generator random{static_cast<unsigned>(std::hash<std::string_view>{}(settings))};
    sluice::schema const& rules = schemas[random.below(schemas.size())];
    sluice::options options{.input = static_cast<sluice::input_format>(random.below(4)),
                            .scope = static_cast<sluice::schema_scope>(random.below(3)),
                            .unique = random.below(3) == 0};
    if (random.below(4) == 0)
        options.ordered_by = {{"/t"}};
    if (options.input == sluice::input_format::json && random.below(2) == 0)
        options.at = "/a";
    else if (random.below(3) == 0)
        options.records = {
            std::array{"$.*", "$.*.*", "$.a[*]", "$[*]['a','t']", "$.a[*].*"}[random.below(5)]};
    if (random.below(4) == 0) {
        options.max_depth = 1 + random.below(6);
        options.max_number_size = 30 + random.below(6);
        options.max_string_size = 2 + random.below(200);
        options.max_record_size = 8 + random.below(200);
    }
    std::string const expected = run(rules, data, options).text();
    bool const flushes = options.input != sluice::input_format::automatic && random.below(2) == 0;
    auto const kernels = sluice::detail::available_kernels();
    auto const* const lane = kernels[random.below(kernels.size())];
    require_same(
        expected,
        run(rules, data, options, {lane, {1 + random.below(64), 1 + random.below(16)}, flushes}).text());
    require_same(expected, run(rules, data, options,
                               {.lane = random.below(4) == 0 ? nullptr : lane,
                                .threads = 2,
                                .batch_size = 8 + random.below(128),
                                .routes_lines = true,
                                .reads_file = random.below(2) == 0})
                               .text());
}

fuzz_target const target{"batches", fresh_input, fuzz};

} // namespace testing::fuzz_batches
