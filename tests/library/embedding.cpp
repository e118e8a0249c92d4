#include <sstream>
#include <thread>

#include <boost/describe/class.hpp>
#include <boost/json/parse.hpp>

#include "support/replay.hpp"

using namespace testing;
using namespace sluice;

namespace {

struct user {
    int id = 0;
    std::string email;
};
BOOST_DESCRIBE_STRUCT(user, (), (id, email))

struct team {
    std::vector<user> members;
    std::optional<user> lead;
};
BOOST_DESCRIBE_STRUCT(team, (), (members, lead))

std::string messages(report const& found) {
    std::string all;
    for (error const& error : found.errors)
        all += error.path + " " + error.code + ": " + error.message + "\n";
    return all;
}

} // namespace

TEST_CASE("a built schema is the same program as its JSON Schema") {
    schema const built =
        compile(array(object()
                          .field("id", integer().positive().max(9).multiple_of(3))
                          .optional("name", string().min_len(2).max_len(3).pattern("^a").nullable())
                          .optional("at", tuple(number().less_than(0.1), boolean()).no_additional())
                          .optional("mail", string().format("email").one_of({"a@b.c"}))
                          .no_additional())
                    .non_empty()
                    .max_len(2)
                    .unique()
                    .contains(object().field("x", boolean()))
                    .ordered_by("/id", direction::descending));
    schema const loaded = compile(R"({"type": "array", "minItems": 1, "maxItems": 2, "uniqueItems": true,
        "contains": {"type": "object", "required": ["x"], "properties": {"x": {"type": "boolean"}}},
        "ordering": [{"by": "/id", "direction": "desc"}],
        "items": {"type": "object", "required": ["id"], "additionalProperties": false, "properties": {
            "id": {"type": "integer", "exclusiveMinimum": 0, "maximum": 9, "multipleOf": 3},
            "name": {"type": ["string", "null"], "minLength": 2, "maxLength": 3, "pattern": "^a"},
            "at": {"type": "array", "prefixItems": [{"type": "number", "exclusiveMaximum": 0.1}, {"type": "boolean"}], "items": false},
            "mail": {"type": "string", "format": "email", "enum": ["a@b.c"]}}}})",
                                  {.assert_formats = true});
    auto const* const input =
        R"([{"id": 3, "name": null}, {"id": 3, "name": null}, {"id": 10, "name": "b", "at": [0.1, 1, 2], "mail": "x", "y": 1}, {}])";
    CHECK(replay(built, input).text() == replay(loaded, input).text());
    CHECK(replay(built, input).errors.size() == 16);
    CHECK(validate(compile(array(integer())), "[1, 2, 3]").summary.fast_records == 3);
}

TEST_CASE("a loaded schema can be any part") {
    schema const rules =
        compile(object().field("n", compile(R"({"oneOf": [{"multipleOf": 2}, {"multipleOf": 3}]})")));
    CHECK(accepts(rules, R"({"n": 4})"));
    CHECK_FALSE(accepts(rules, R"({"n": 6})"));
}

TEST_CASE("custom messages") {
    schema const rules =
        compile(array(object()
                          .field("a", string().non_empty("a is empty").type_message("a is text"), "give a")
                          .field("b", boolean())
                          .no_additional("not that"))
                    .max_len(2, "too many")
                    .unique_by("/b", "b again"));
    CHECK(
        messages(validate(rules, R"([{"a": "", "b": true}, {"a": 1, "b": true, "c": 0}, {}])")) ==
        "[0].a min_length: a is empty\n[1].a invalid_type: a is text\n[1].c additional_properties: not that\n"
        " unique: b again\n max_length: too many\n[2] required: give a\n[2] required: missing required "
        "member \"b\"\n");
}

TEST_CASE("arguments that cannot be used are refused") {
    CHECK_THROWS_AS(number().multiple_of(0), schema_error);
    CHECK_THROWS_AS(number().min(std::numeric_limits<double>::quiet_NaN()), schema_error);
    CHECK_THROWS_AS(string().format("colour"), schema_error);
    CHECK_THROWS_AS(array(string()).unique_by("id"), schema_error);
    CHECK_THROWS_AS(validator(compile("true"), options{.at = "features"}), std::invalid_argument);
}

TEST_CASE("a report completes duplicate groups and lengths") {
    CHECK(messages(validate(compile(array(string().min_len(1)).unique()), R"(["a","a",""])")) ==
          " unique: duplicate value at indices [0, 1]\n[2] min_length: string must have at least 1 "
          "character, got 0\n");
    schema const rules = compile(array(integer()).unique().max_len(2));
    CHECK(
        messages(validate(rules, "[7, 7, 1, 1, 7]\n[7, 7]\n", ndjson)) ==
        " unique: duplicate value at indices [0, 1, 4]\n max_length: array must have at most 2 items, got 5\n"
        " unique: duplicate value at indices [2, 3]\n unique: duplicate value at indices [0, 1]\n");
}

TEST_CASE("a report comes from text, a stream or a value") {
    schema const rules = compile(array(number().multiple_of(0.1)));
    CHECK(validate(rules, boost::json::value{0.3, 1e22}).valid());
    CHECK(validate(rules, std::istringstream{"[0.25]"}).errors.size() == 1);
    std::istringstream broken;
    broken.setstate(std::ios::badbit);
    CHECK(validate(rules, broken).errors.at(0).code == "input");
}

TEST_CASE("a key function sees each item, and may throw") {
    auto const by_id =
        array(object()).unique_by([](boost::json::value const& item) { return item.at("id"); });
    auto const* const items = R"([{"id": 1}, {}, {"id": 1.0, "x": []}])";
    CHECK_THAT(errors(compile(by_id), items),
               has("1:13: [1]: cannot take the item's key") && has("1:17: duplicate key at indices [0, 2]"));
    CHECK(replay(compile(object().field("list", by_id)), std::string{"{\"list\": "} + items + "}\n", ndjson)
              .errors.size() == 2);
}

TEST_CASE("records arrive as the user's type") {
    schema const rules = compile(array(object().field("id", integer()).field("email", string())));
    auto const users = validate_as<user>(rules, R"([{"id": 1.0, "email": "é"}, {"id": 2, "email": "b"}])");
    REQUIRE(users.items.size() == 2);
    CHECK((users.items[0].id == 1 && users.items[0].email == "é" && users.items[1].id == 2));

    auto const too_big = validate_as<user>(rules, R"([{"id": 1, "email": ""}, {"id": 1e12, "email": ""}])");
    CHECK(too_big.items.empty());
    CHECK((too_big.errors.at(0).code == "decode" && too_big.errors[0].path == "[1]" &&
           too_big.summary.invalid_records == 1));
    CHECK(validate_as<double>(compile("true"), "[0.3, 2.2250738585072011e-308]").items ==
          std::vector{0.3, 2.2250738585072011e-308});
}

TEST_CASE("a described struct may leave members out, and have optional ones") {
    auto const teams =
        validate_as<team>(compile("true"), R"([{"members": [{"id": 1, "email": "", "age": 9}], "x": 0}])");
    REQUIRE(teams.items.size() == 1);
    CHECK((teams.items[0].members.at(0).id == 1 && !teams.items[0].lead));
    CHECK(validate_as<team>(compile("true"), "[{}]").errors.at(0).message ==
          R"(cannot convert the record: it has no member "members")");
}

TEST_CASE("each sort key has its own message") {
    auto const rules = array(object())
                           .ordered_by("/a", direction::ascending, "a")
                           .ordered_by("/b", direction::ascending, "b");
    CHECK(validate(compile(rules), R"([{"a": 2, "b": 1}, {"a": 1, "b": 1}])").errors.at(0).message == "a");
}

TEST_CASE("misuse is refused") {
    CHECK_THROWS_AS(array(integer()).no_additional(), schema_error);
    CHECK_THROWS_AS(validator{compile("true")}.commit(5), std::logic_error);
}

TEST_CASE("a stream that throws at its end is read whole") {
    std::istringstream stream{"[1]"};
    stream.exceptions(std::ios::failbit | std::ios::badbit);
    CHECK(validate(compile("true"), stream).valid());
}

TEST_CASE("a record converts whole, and of a repeated name the last counts") {
    auto const found = validate_as<boost::json::value>(
        compile("true"),
        R"([{"a": 0, "b": [[], {}, null, true, "\u00e9", -0.5, 18446744073709551615], "a": -1}])");
    REQUIRE(found.items.size() == 1);
    CHECK(found.items[0] ==
          boost::json::parse(R"({"a": -1, "b": [[], {}, null, true, "é", -0.5, 18446744073709551615]})"));
}

TEST_CASE("a callback can stop the run, and a validator can be reset") {
    validator checker{compile(integer()), [](error const& /*found*/) { return flow::stop; }, ndjson};
    checker.write("1\n\"a\"\n\"b\"\n");
    CHECK_FALSE(checker.wants_input());
    summary const stopped = checker.finish();
    CHECK((stopped.errors == 1 && stopped.records == 2 && !stopped.complete && !stopped.valid));
    CHECK_THROWS_AS(checker.write("1"), std::logic_error);
    checker.reset();
    checker.write("1\n2");
    CHECK(checker.finish().valid);
    checker.reset();
    checker.write("1\n");
    checker.stop();
    CHECK_FALSE(checker.finish().valid);
}

TEST_CASE("an exception from a callback passes through, and the run is not valid") {
    validator checker{compile("true"), ndjson};
    checker.on_record([](std::string_view /*text*/) { throw std::domain_error{"full"}; });
    CHECK_THROWS_AS(checker.write("1\n"), std::domain_error);
    CHECK_FALSE(checker.finish().valid);
}

TEST_CASE("threads share a schema", "[threads]") {
    schema const rules = compile(
        R"({"items": {"oneOf": [{"properties": {"t": {"const": 1}}}, {"properties": {"t": {"const": 2}}}],
                                               "patternProperties": {"^x": {"pattern": "(?=a)a"}}}})");
    std::vector<std::size_t> counts(4);
    {
        std::vector<std::jthread> threads;
        threads.reserve(4);
        for (std::size_t& count : counts)
            threads.emplace_back([&] {
                count =
                    validate(rules, "[" + repeated(R"({"t": 1, "x": "a"}, {"t": 2}, {"t": 3},)", 200) + "1]")
                        .errors.size();
            });
    }
    CHECK(counts == std::vector<std::size_t>(4, 201));
}
