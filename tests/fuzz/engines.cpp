// A schema on the first line, then data: the lane and the event engine must say the same, however it is cut.

#include <boost/json/serialize.hpp>

#include "fuzz/fuzz.hpp"
#include "support/generator.hpp"

namespace testing::fuzz_engines {

std::string wide_input(generator& random) {
    std::string input = boost::json::serialize(random.wide_schema(random.any_draft())) + "\n";
    for (int i = 0; i < 4; ++i)
        input += random.spell(random.wide_value()) + "\n";
    return input;
}

std::string fresh_input(unsigned seed) {
    generator random{seed};
    if (seed % 4 == 0)
        random.allow_long_tokens();
    if (seed % 3 == 0)
        random.allow_repeated_names();
    if (seed % 5 == 0)
        return wide_input(random);
    bool const has_tags = seed % 2 == 1;
    std::string input = boost::json::serialize(has_tags ? random.alternatives() : random.schema()) + "\n";
    for (int i = 0; i < 8; ++i)
        input += random.spell(has_tags ? random.tagged_value() : random.value()) + "\n";
    return input;
}

void fuzz(std::string_view input) {
    auto const [schema, data] = split_first_line(input);
    // Bytes that are no schema still test the syntax.
    static sluice::schema const fallback = sluice::compile(R"({"uniqueItems": true})");
    sluice::schema const rules = try_compile(schema).value_or(fallback);
    generator random{static_cast<unsigned>(std::hash<std::string_view>{}(input))};
    sluice::options const options{.input = sluice::input_format::ndjson,
                                  .scope = static_cast<sluice::schema_scope>(random.below(3)),
                                  .unique_names = random.below(4) == 0,
                                  .unique = random.below(4) == 0};
    std::string const expected = run(rules, data, options).text();
    for (auto const* lane : sluice::detail::available_kernels())
        require_same(expected,
                     run(rules, data, options, {lane, {1 + random.below(64), 1 + random.below(512)}}).text());
}

fuzz_target const target{"engines", fresh_input, fuzz};

} // namespace testing::fuzz_engines
