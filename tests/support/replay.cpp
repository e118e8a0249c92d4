#include "support/replay.hpp"

namespace testing {

trace replay(sluice::schema const& rules, std::string_view input, sluice::options const& options) {
    trace reference = run(rules, input, options);
    auto const compare = [&](way const& how) {
        std::string const expected = reference.text(how.routes);
        if (std::string const found = run(rules, input, options, how).text(how.routes); found != expected) {
            CAPTURE(input.substr(0, 400), how.lane != nullptr ? how.lane->name : "events", how.pieces,
                    how.flushes, how.threads, how.reads_file);
            REQUIRE(found == expected);
        }
    };
    constexpr std::size_t max_cuts = 300;
    bool const is_short = input.size() <= max_cuts;
    // A pause ends the look-ahead of `automatic`, so it may change the framing.
    bool const may_flush = options.input != sluice::input_format::automatic;
    std::vector<sluice::detail::kernel const*> lanes{nullptr};
    std::ranges::copy(sluice::detail::available_kernels(), std::back_inserter(lanes));
    for (auto const* lane : lanes) {
        compare({.lane = lane, .routes = false});
        compare({.lane = lane, .pieces = {is_short ? 1U : 61U}});
        compare({.lane = lane, .pieces = {is_short ? 1U : 1021U}, .flushes = may_flush});
        for (std::size_t cut = 1; cut < input.size(); cut += is_short ? 1 : input.size() / 5)
            compare({lane, {cut, input.size()}, may_flush && cut % 2 == 0});
    }
    if (input.size() > 64) {
        std::size_t const batch_size = is_short ? 16U : 4096U;
        compare({.lane = lanes[1], .threads = 3, .batch_size = batch_size, .routes_lines = true});
        compare({.threads = 2, .batch_size = batch_size, .routes = false, .reads_file = true});
    }
    return reference;
}

std::string errors(sluice::schema const& rules, std::string_view input, sluice::options const& options) {
    trace const found = replay(rules, input, options);
    REQUIRE(found.totals.valid == found.errors.empty());
    std::string text;
    for (sluice::error const& error : found.errors)
        sluice::append_text(text.append(text.empty() ? "" : "\n"), error);
    return text;
}

std::string errors(std::string_view schema, std::string_view input, sluice::options const& options) {
    return errors(sluice::compile(schema), input, options);
}

bool accepts(sluice::schema const& rules, std::string const& value) {
    bool const is_valid = replay(rules, value).totals.valid;
    REQUIRE(replay(rules, value + "\n", ndjson).totals.valid == is_valid);
    return is_valid;
}

std::string repeated(std::string_view text, std::size_t count) {
    std::string all;
    for (std::size_t i = 0; i < count; ++i)
        all += text;
    return all;
}

} // namespace testing
