// Decoding straight from the text must give what Boost gives from a tree.

#include <cmath>
#include <deque>
#include <list>
#include <variant>

#include <boost/describe/class.hpp>
#include <boost/describe/enum.hpp>
#include <boost/describe/operators.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/generator.hpp"
#include "support/replay.hpp"
#include "syntax/boost_value.hpp"
#include "syntax/tree.hpp"

namespace typed {

namespace json = boost::json;
using boost::describe::operators::operator==;

// NOLINTNEXTLINE(*-identifier-naming)
BOOST_DEFINE_ENUM_CLASS(letter, a, b, ab)

/// It has no default constructor, and points into the tree.
struct word {
    explicit word(std::string_view from) : text{from} {}
    std::string_view text;
    bool operator==(word const&) const = default;

    friend word tag_invoke(json::value_to_tag<word> /*tag*/, json::value const& from) {
        if (from.as_string().empty())
            throw std::length_error{"an empty word"};
        return word{from.as_string().subview()};
    }
};

/// Its own conversion beats its description, and so does that of its optional.
struct doubled {
    int a = 0;

    friend doubled tag_invoke(json::value_to_tag<doubled> /*tag*/, json::value const& from) {
        return {2 * from.to_number<std::int16_t>()};
    }
};
BOOST_DESCRIBE_STRUCT(doubled, (), (a))

json::result_for<std::optional<doubled>, json::value>::type
tag_invoke(json::try_value_to_tag<std::optional<doubled>> /*tag*/, json::value const& from) {
    return std::optional{doubled{from.is_null() ? -1 : 1}};
}

struct leaf {
    std::int8_t a = 1;
    std::optional<std::string> b = "preset";
};
BOOST_DESCRIBE_STRUCT(leaf, (), (a, b))

struct branch {
    std::optional<letter> ab;
    std::vector<branch> a = {};
    std::optional<std::map<std::string, leaf>> c;
};
BOOST_DESCRIBE_STRUCT(branch, (), (ab, a, c))

struct mixed {
    json::value a;
    std::optional<word> b;
    std::optional<doubled> c;
    std::optional<std::variant<bool, leaf, std::vector<double>>> ab;
};
BOOST_DESCRIBE_STRUCT(mixed, (), (a, b, c, ab))

struct preset {
    std::vector<unsigned> a{7};
    std::string_view b;
};
BOOST_DESCRIBE_STRUCT(preset, (), (a, b))

/// Mostly a value that fits the type, and now and then any value, at any depth.
template <class Type>
std::string record_for(testing::generator& random, int depth = 4);

template <class... Types>
std::string items_for(testing::generator& random, int depth) {
    std::vector<std::string> const items{record_for<Types>(random, depth)...};
    return fmt::format("[{}]", fmt::join(items, ","));
}

template <class Type>
std::string members_for(testing::generator& random, int depth) {
    std::vector<std::string> members;
    auto const add = [&](char const* name, auto const& make) {
        // Some are absent, repeated or out of order.
        for (std::size_t count = random.below(4) != 0 ? 1 : random.below(3); count != 0; --count)
            members.insert(random.below(4) == 0 ? members.begin() : members.end(),
                           random.spell(name) + (random.below(8) == 0 ? " : " : ":") + make());
    };
    if constexpr (json::is_map_like<Type>::value) {
        for (char const* name : {"a", "é"})
            add(name, [&] { return record_for<typename Type::mapped_type>(random, depth); });
    } else {
        boost::mp11::mp_for_each<sluice::detail::public_members<Type>>([&](auto field) {
            using member = std::remove_cvref_t<decltype(std::declval<Type&>().*field.pointer)>;
            add(field.name, [&] { return record_for<member>(random, depth); });
        });
        if (random.below(3) == 0)
            add("other", [&] { return random.spell(random.value()); });
    }
    return fmt::format("{{{}}}", fmt::join(members, random.below(4) == 0 ? " ,\t" : ","));
}

template <class Type>
std::string record_for(testing::generator& random, int depth) {
    if (random.below(24) == 0)
        return random.spell(random.value());
    if constexpr (sluice::detail::is_optional<Type>) {
        return random.below(4) == 0 ? "null" : record_for<typename Type::value_type>(random, depth);
    } else if constexpr (std::is_same_v<Type, bool>) {
        return random.spell(random.below(2) == 0);
    } else if constexpr (std::is_arithmetic_v<Type> || std::is_same_v<Type, doubled>) {
        return random.spell(static_cast<int>(random.below(140)) - 5);
    } else if constexpr (std::is_enum_v<Type>) {
        return random.spell(json::string_view{"abc"}.substr(random.below(2), 1 + random.below(2)));
    } else if constexpr (json::is_string_like<Type>::value || std::is_same_v<Type, word>) {
        return '"' + (random.below(16) == 0 ? "" : random.long_string_inside(16 + random.below(30))) + '"';
    } else if constexpr (requires(Type choice) { choice.index(); }) {
        return random.below(2) == 0 ? record_for<leaf>(random, depth) : items_for<int, bool>(random, depth);
    } else if constexpr (std::is_same_v<Type, json::value> || std::is_same_v<Type, json::object> ||
                         std::is_same_v<Type, json::array>) {
        return random.spell(random.value());
    } else if constexpr (json::is_map_like<Type>::value || json::is_described_class<Type>::value) {
        return members_for<Type>(random, depth - 1);
    } else if constexpr (json::is_sequence_like<Type>::value) {
        using item = typename Type::value_type;
        return depth <= 0 || random.below(4) == 0 ? "[ ]"
               : random.below(4) == 0             ? items_for<item, item, item, item, item>(random, depth - 2)
                                                  : items_for<item, item>(random, depth - 1);
    } else {
        return items_for<std::tuple_element_t<0, Type>, std::tuple_element_t<1, Type>>(random, depth - 1);
    }
}

/// Makes Boost's tree without the reader that is under test.
void push(json::value_stack& values, sluice::detail::tree const& value) {
    namespace kind = sluice::detail::kind;
    for (sluice::detail::tree const& child : value.children) {
        if (value.is(kind::object))
            values.push_key(child.name);
        push(values, child);
    }
    switch (value.kind) {
    case kind::object: return values.push_object(value.children.size());
    case kind::array: return values.push_array(value.children.size());
    case kind::string: return values.push_string(value.text);
    case kind::boolean: return values.push_bool(value.is_true());
    case kind::null: return values.push_null();
    default: return sluice::detail::push_number(values, value.text);
    }
}

template <class Type>
void compare_with_boost() {
    testing::generator random{sizeof(Type)};
    random.allow_long_tokens();
    constexpr int rounds = 1500;
    int fitting = 0;
    for (int round = 0; round < rounds; ++round) {
        std::string const text = record_for<Type>(random);
        CAPTURE(text);
        json::value_stack values;
        values.reset();
        push(values, sluice::detail::parse_tree(text));
        json::value tree = values.release();
        std::optional<std::string> cause;
        std::optional<Type> const expected = sluice::detail::convert_tree<Type, true>(tree, cause);
        bool is_equal = false;
        auto const found = sluice::detail::decode_record<Type>(
            text, [&](Type const& record) { is_equal = expected.has_value() && record == *expected; });
        REQUIRE(found.value_or("") == cause.value_or(""));
        REQUIRE(is_equal == expected.has_value());
        fitting += is_equal ? 1 : 0;
    }
    CHECK(fitting > rounds / 20);
}

template <class Type>
std::optional<Type> decoded(std::string const& text) {
    // Near the end of a text, digits are read in another way.
    auto const last = sluice::validate_as<Type>(sluice::compile("true"), "[" + text + "]");
    auto const inner = sluice::validate_as<std::pair<Type, json::value>>(sluice::compile("true"),
                                                                         "[[" + text + ",12345678]]");
    REQUIRE(last.items.size() == inner.items.size());
    if (!last.valid()) {
        CHECK(last.errors.at(0).code == "decode");
        return std::nullopt;
    }
    CHECK((last.items.at(0) == inner.items[0].first));
    return last.items[0];
}

/// Where each record that is no `int` was said to be.
std::string places_of_misfits(std::string const& input, sluice::options const& options, char const* schema) {
    std::string expected;
    for (testing::way const& how :
         {testing::way{}, testing::way{.lane = &sluice::detail::default_kernel()},
          testing::way{.lane = &sluice::detail::default_kernel(), .threads = 2, .batch_size = 700}}) {
        std::string places;
        auto const feed = [&](sluice::validator& target) {
            target.on_record_as<int>([](int /*record*/) {});
            target.write(input);
        };
        for (sluice::error const& error :
             testing::run_fed(sluice::compile(schema), options, how, feed).errors)
            places += fmt::format("{}:{} {} {} {} {};", error.line, error.column, error.record.value_or(0),
                                  error.path, error.pointer, error.code);
        CHECK(places == (expected.empty() ? places : expected));
        expected = places;
    }
    return expected;
}

TEST_CASE("typed records: the same values and errors as from a tree") {
    static_assert(sluice::detail::decoding_of<branch, true>() == sluice::detail::decoded_as::structure);
    static_assert(sluice::detail::decoding_of<std::optional<leaf>, true>() ==
                  sluice::detail::decoded_as::optional);
    compare_with_boost<branch>();
    compare_with_boost<mixed>();
    compare_with_boost<preset>();
    compare_with_boost<word>();
    compare_with_boost<json::object>();
    compare_with_boost<std::pair<json::value, leaf>>();
    compare_with_boost<std::tuple<std::vector<bool>, std::set<std::uint16_t>>>();
    compare_with_boost<std::array<std::deque<leaf>, 2>>();
    compare_with_boost<std::unordered_map<std::string, std::list<word>>>();
    compare_with_boost<std::map<json::string, doubled>>();
}

TEST_CASE("typed records: integers are exact, or an error") {
    CHECK(decoded<std::int64_t>("-9223372036854775808") == INT64_MIN);
    CHECK(decoded<std::int64_t>("9223372036854775807") == INT64_MAX);
    CHECK(decoded<std::int64_t>("9007199254740993.0") == 9007199254740993);
    CHECK(decoded<std::uint64_t>("18446744073709551615") == UINT64_MAX);
    CHECK(decoded<std::uint64_t>("1.8446744073709551615e19") == UINT64_MAX);
    CHECK(decoded<std::uint64_t>("-0") == 0U);
    CHECK(decoded<std::int8_t>("-1280e-1") == -128);
    for (char const* text : {"9223372036854775808", "-9223372036854775809", "9007199254740993.5", "1e-400",
                             "1e400", "1.00000000000000000001", "36893488147419103233", "\"1\""})
        CHECK_FALSE(decoded<std::int64_t>(text));
    for (char const* text : {"-1", "18446744073709551616", "2e19", "1e20"})
        CHECK_FALSE(decoded<std::uint64_t>(text));
    CHECK_FALSE(decoded<std::int8_t>("128"));
}

TEST_CASE("typed records: floating point is correctly rounded") {
    testing::generator random{1};
    for (int round = 0; round < 20'000; ++round) {
        std::string text = fmt::format("{}{}", random.below(2) == 0 ? "-" : "", random.below(9) + 1);
        for (std::size_t count = random.below(22); count != 0; --count)
            text += static_cast<char>('0' + random.below(10));
        if (text.size() > 2 && random.below(8) != 0)
            text.insert(2 + random.below(text.size() - 2), ".");
        if (random.below(8) == 0)
            text += fmt::format("e-{}", random.below(330));
        CAPTURE(text);
        std::pair<double, float> found;
        sluice::detail::decode_record<decltype(found)>("[" + text + "," + text + "]",
                                                       [&](auto both) { found = both; });
        REQUIRE(found == std::pair{std::strtod(text.c_str(), nullptr), std::strtof(text.c_str(), nullptr)});
    }
    CHECK(decoded<float>("1.000000059604644775390625000001") == 1.00000011920928955078125F);
    CHECK(std::signbit(decoded<double>("-0.0").value()));
    CHECK(decoded<double>("1e-400") == 0.0);
    CHECK_FALSE(decoded<double>("1e309"));
    CHECK_FALSE(decoded<float>("-1e39"));
}

TEST_CASE("typed records: too deep a record is an error, wherever the depth is") {
    auto const errors_in = [](std::string const& name, std::string const& opener, std::string const& closer,
                              std::size_t count) {
        std::string const deep = testing::repeated(opener, count) + testing::repeated(closer, count);
        return sluice::validate_as<branch>(sluice::compile("true"),
                                           R"([{"a":[],")" + name + "\":[" + deep + "]}]",
                                           {.max_depth = 100'000})
            .errors.size();
    };
    CHECK(errors_in("other", "[", "]", 1022) == 0);
    CHECK(errors_in("other", "[", "]", 1023) == 1);
    CHECK(errors_in("a", R"({"a":[)", "]}", 511) == 0);
    CHECK(errors_in("a", R"({"a":[)", "]}", 40'000) == 1);
}

TEST_CASE("typed records: an error has its record's place") {
    std::string const items =
        testing::repeated("1,\n", 999) + " 0.5,true," + testing::repeated("2,", 500) + "[]";
    auto const* const no_boolean = R"({"type": ["number", "array"]})";
    CHECK(places_of_misfits(R"({"a/[": [)" + items + "]}",
                            {.scope = sluice::schema_scope::each, .at = "/a~1["}, no_boolean) ==
          R"(1000:2 999 ["a/["][999] /a~1[/999 decode;1000:6 1000 ["a/["][1000] /a~1[/1000 invalid_type;)"
          R"(1000:1011 1501 ["a/["][1501] /a~1[/1501 decode;)");
    CHECK(places_of_misfits(testing::repeated("1\n", 999) + "  0.5\n2\n[]\n", testing::ndjson, "true") ==
          "1000:3 999   decode;1002:1 1001   decode;");
    CHECK(places_of_misfits(R"({"x": 1, "y": 0.5, "z": 2, "7": []})",
                            {.scope = sluice::schema_scope::each, .records = {"$.*"}},
                            "true") == R"(1:15 1 y /y decode;1:33 3 ["7"] /7 decode;)");
    // These records wait until the array ends.
    CHECK_THAT(places_of_misfits("[" + items + "]", {},
                                 R"({"anyOf": [{"items": {"type": "null"}}, {"minItems": 2}]})"),
               has("1000:2 999 [999] /999 decode;1000:6 1000 [1000] /1000 decode;1000:1011 1501 [1501]"));
}

} // namespace typed
