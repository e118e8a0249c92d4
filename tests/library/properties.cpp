// Seeded comparisons with naive implementations. SLUICE_SEEDS sets how many schemas are tried.

#include <map>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <fmt/format.h>

#include <numeric>

#include "support/generator.hpp"
#include "support/referee.hpp"
#include "support/replay.hpp"

using namespace testing;
using sluice::detail::available_kernels;

namespace {

way any_way(generator& random, way const& plain = {}) {
    return {available_kernels()[random.below(available_kernels().size())],
            {1 + random.below(50), 1 + random.below(400)},
            random.below(4) == 0,
            random.below(3) == 0 ? 2 + static_cast<unsigned>(random.below(3)) : 1U,
            16 + random.below(200),
            true,
            random.below(2) == 0,
            random.below(4) == 0,
            0,
            plain.max_ordered_size};
}

/// The usual seeds, and those on which the engines have disagreed before.
std::vector<unsigned> seeds(unsigned count = seed_count()) {
    std::vector<unsigned> all(count);
    char const* const first = std::getenv("SLUICE_FIRST_SEED");
    std::iota(all.begin(), all.end(), first != nullptr ? std::stoul(first) : 0);
    all.insert(all.end(), {2864, 4923, 9890});
    return all;
}

using found_pair = std::pair<std::string, std::vector<std::uint64_t>>;

/// Each record has a key and a rank; one in a hundred lacks the key.
struct ranked_records {
    std::string sequence;
    std::vector<found_pair> expected;
    std::vector<std::string> valid;

    ranked_records(generator& random, std::size_t count, std::size_t keys) {
        std::map<std::size_t, std::uint64_t> first_of;
        std::size_t last_rank = 0;
        for (std::uint64_t index = 0; index < count; ++index) {
            std::size_t const key = random.below(100) == 0 ? keys : random.below(keys);
            std::size_t const rank =
                random.below(50) == 0 ? random.below(last_rank + 1) : last_rank + random.below(3);
            boost::json::object record{{"rank", rank}};
            if (key != keys)
                record["key"] = boost::json::object{{"n", static_cast<std::int64_t>(key)}, {"s", "a"}};
            std::size_t const before = expected.size();
            if (auto const [first, is_new] = first_of.emplace(key, index); !is_new)
                expected.push_back({"unique", {first->second, index}});
            if (rank < std::exchange(last_rank, rank))
                expected.push_back({"ordering", {index - 1, index}});
            std::string const line = random.spell(record);
            sequence += line + "\n";
            if (expected.size() == before)
                valid.push_back(line);
        }
        std::ranges::sort(expected);
    }
};

} // namespace

TEST_CASE("both engines agree with a tree-walking validator", "[threads]") {
    std::size_t valid_values = 0;
    std::size_t all_values = 0;
    for (unsigned const seed : seeds()) {
        generator random{seed};
        bool const has_tags = seed % 3 == 1;
        boost::json::value const schema = has_tags ? random.alternatives() : random.schema();
        way const plain{.max_ordered_size = seed % 5 == 0 ? 32768 : random.below(400)};
        if (seed % 16 == 0)
            random.allow_long_tokens();
        sluice::schema const rules = sluice::compile(boost::json::serialize(schema));
        std::string sequence;
        std::vector<std::string> expected;
        boost::json::array values;
        for (int i = 0; i < 24; ++i, ++all_values) {
            std::string const line =
                random.spell(values.emplace_back(has_tags ? random.tagged_value() : random.value()));
            sequence += line + "\n";
            if (referee_accepts(schema, values.back()))
                expected.push_back(line);
        }
        valid_values += expected.size();
        CAPTURE(seed, boost::json::serialize(schema));
        trace const by_events = run(rules, sequence, ndjson, plain);
        REQUIRE(by_events.valid == expected);
        REQUIRE(run(rules, sequence, ndjson, any_way(random, plain)).text() == by_events.text());

        // The same values as one array,
        // whose items the lane takes while the engine follows the array's rules.
        values.resize(random.below(values.size()));
        sluice::options const as_array{.scope = seed % 2 == 0 ? sluice::schema_scope::as_array
                                                              : sluice::schema_scope::top_level};
        std::string const array = random.spell(values);
        trace const whole = run(rules, array, as_array, plain);
        CAPTURE(array);
        REQUIRE(whole.totals.valid == referee_accepts(schema, values));
        REQUIRE(run(rules, array, as_array, any_way(random, plain)).text() == whole.text());

        // And as an object's members, which are divided likewise.
        boost::json::object members;
        for (boost::json::value const& value : values)
            members[std::array{"a", "x", "xb"}[random.below(3)] + std::to_string(members.size()) +
                    (random.below(2) == 0 ? "b" : "")] = value;
        std::string const object = random.spell(members);
        trace const streamed = run(rules, object, {}, plain);
        CAPTURE(object);
        REQUIRE(streamed.totals.valid == referee_accepts(schema, members));
        REQUIRE(run(rules, object, {}, any_way(random, plain)).text() == streamed.text());
    }
    CHECK(valid_values > all_values / 4);
    CHECK(valid_values < all_values * 3 / 4);
}

TEST_CASE("both engines agree with it on nested tags, many members, rare keywords and every draft",
          "[threads]") {
    std::size_t valid_values = 0;
    std::size_t all_values = 0;
    for (unsigned const seed : seeds()) {
        generator random{seed};
        sluice::dialect const draft = random.any_draft();
        boost::json::value const schema = random.wide_schema(draft);
        CAPTURE(seed, draft, boost::json::serialize(schema));
        sluice::schema const rules =
            sluice::compile(boost::json::serialize(schema), {.dialect = draft, .assert_formats = true});
        std::string sequence;
        std::vector<std::string> expected;
        for (int i = 0; i < 24; ++i, ++all_values) {
            boost::json::value const value = random.wide_value();
            std::string const line = random.spell(value);
            sequence += line + "\n";
            if (referee_accepts(schema, value, draft))
                expected.push_back(line);
        }
        valid_values += expected.size();
        trace const by_events = run(rules, sequence, ndjson);
        REQUIRE(by_events.valid == expected);
        REQUIRE(run(rules, sequence, ndjson, any_way(random)).text() == by_events.text());
    }
    CHECK(valid_values > all_values / 8);
    CHECK(valid_values < all_values * 3 / 4);
}

TEST_CASE("both engines agree where names are repeated, and under a container's alternatives", "[threads]") {
    for (unsigned const seed : seeds(seed_count() / 3)) {
        generator random{seed};
        random.allow_repeated_names();
        way const plain{.max_ordered_size = seed % 2 == 0 ? 32768 : random.below(400)};
        boost::json::value schema = random.alternatives();
        std::string items;
        for (int i = 0; i < 16; ++i)
            items += random.spell(random.tagged_value()) + "\n";
        CAPTURE(seed, boost::json::serialize(schema), items);
        sluice::schema const rules = sluice::compile(boost::json::serialize(schema));
        REQUIRE(run(rules, items, ndjson, any_way(random, plain)).text() ==
                run(rules, items, ndjson, plain).text());

        std::string listed = items;
        std::ranges::replace(listed, '\n', ',');
        std::string const document =
            R"({"a": [)" + listed + R"(1], "t": ")" + (seed % 4 < 2 ? "a" : "b") + "\"}";
        schema.get_object().erase("anyOf");
        schema.get_object()["oneOf"] = boost::json::parse(R"([
            {"properties": {"t": {"const": "a"}, "a": {"items": {"$ref": "#/$defs/d"}}}},
            {"properties": {"t": {"const": "b"}, "a": {"items": {"$ref": "#/$defs/b"}}}}])");
        sluice::schema const tagged_late = sluice::compile(boost::json::serialize(schema));
        sluice::options const options{.at = seed % 3 == 0 ? std::optional<std::string>{"/a"} : std::nullopt};
        REQUIRE(run(tagged_late, document, options, any_way(random, plain)).text() ==
                run(tagged_late, document, options, plain).text());

        std::string const negated_text = boost::json::serialize(random.negated_alternatives());
        CAPTURE(negated_text);
        sluice::schema const negated = sluice::compile(negated_text);
        REQUIRE(run(negated, items, ndjson, any_way(random, plain)).text() ==
                run(negated, items, ndjson, plain).text());
    }
}

TEST_CASE("duplicates and order match a naive search, spilled or not", "[threads]") {
    generator random{7};
    sluice::schema const rules =
        sluice::compile(R"({"uniqueKeys": ["/key"], "ordering": [{"by": "/rank"}]})");
    for (std::size_t const keys : {10U, 3000U, 200'000U}) {
        ranked_records const records{random, 40'000, keys};
        std::map<std::uint64_t, std::string> unspilled;
        for (std::uint64_t const memory : {1U << 30U, 200'000U, 1U}) {
            CAPTURE(keys, memory);
            way how = any_way(random);
            how.lane = memory == 1 ? nullptr : how.lane;
            how.threads = 2;
            how.batch_size = 4096;
            trace const found =
                run(rules, records.sequence,
                    {.input = ndjson.input, .scope = sluice::schema_scope::as_array, .memory = memory}, how);
            std::vector<found_pair> pairs;
            for (sluice::error const& error : found.errors) {
                pairs.emplace_back(error.code, error.indices);
                std::string text;
                sluice::append_json(text, error);
                if (error.code == "unique" && unspilled.emplace(*error.record, text).first->second != text)
                    FAIL(text << " differs from " << unspilled[*error.record]);
            }
            std::ranges::sort(pairs);
            CHECK((pairs == records.expected));
            CHECK((found.valid == records.valid));
            CHECK(found.invalid.size() == 40'000 - records.valid.size());
            CHECK(found.totals.invalid_records == found.invalid.size());
        }
    }
}
