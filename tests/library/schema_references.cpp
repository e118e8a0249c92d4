// How references and fragments find their schemas.

#include "compiler/uri.hpp"
#include "support/files.hpp"
#include "support/replay.hpp"

using namespace testing;

namespace {

std::string resolved_text(std::string_view base, std::string_view reference) {
    auto const uri = sluice::detail::resolve_uri(base, reference);
    return uri ? uri->document : "malformed";
}

bool wants_integer(sluice::schema const& rules) {
    return sluice::validate(rules, "1").valid() && !sluice::validate(rules, "1.5").valid();
}

} // namespace

TEST_CASE("URIs resolve and normalise by RFC 3986") {
    for (auto const& [reference, expected] :
         std::vector<std::pair<std::string, std::string>>{{"", "http://h/p/q/r?s"},
                                                          {"?t", "http://h/p/q/r?t"},
                                                          {"n", "http://h/p/q/n"},
                                                          {".", "http://h/p/q/"},
                                                          {"..", "http://h/p/"},
                                                          {"../../../../n", "http://h/n"},
                                                          {"/./n/.", "http://h/n/"},
                                                          {"n/../..m/.o", "http://h/p/q/..m/.o"},
                                                          {"n//../m", "http://h/p/q/n/m"},
                                                          {"n?a/../b", "http://h/p/q/n?a/../b"},
                                                          {"%2e%2E/n", "http://h/p/n"},
                                                          {"a%2fb%7e%3A", "http://h/p/q/a%2Fb~%3A"},
                                                          {"a b[é]%", "http://h/p/q/a%20b%5B%C3%A9%5D%25"},
                                                          {"//Other:80", "http://other/"},
                                                          {"HTTPS://Me@[::A]:443/N", "https://Me@[::a]/N"},
                                                          {"https://h:80/", "https://h:80/"},
                                                          {"URN:A:b", "urn:A:b"},
                                                          {"x:/.//n", "x:/.//n"},
                                                          {"file:/n", "file:///n"},
                                                          {"FILE://LocalHost/n", "file:///n"},
                                                          {"//h:port/", "malformed"},
                                                          {"1a:b", "malformed"},
                                                          {":", "malformed"}}) {
        CAPTURE(reference);
        CHECK(resolved_text("http://h/p/q/r?s", reference) == expected);
    }
    CHECK(resolved_text("x://h", "n") == "x://h/n");
    CHECK(resolved_text("urn:a/b", "c") == "urn:a/c");
}

TEST_CASE("an escaped slash names no folder") {
    scratch const folder;
    folder.write("a/b.json", R"({"type": "integer"})");
    CHECK_THROWS_WITH(sluice::compile_file(folder.write("s.json", R"({"$ref": "a%2Fb.json"})")),
                      has("cannot find"));
    sluice::compile_options const mapped{.ref_directories = {{"HTTP://Example.org:80/", folder.path()}}};
    CHECK_THROWS_WITH(sluice::compile(R"({"$ref": "http://example.org/a%2Fb.json"})", mapped),
                      has("cannot find"));
    CHECK(wants_integer(sluice::compile(R"({"$ref": "http://example.org/%61/b"})", mapped)));
    CHECK(wants_integer(sluice::compile_file(
        folder.write("s.json", R"({"$ref": "file:)" + folder.path().string() + R"(/a/b.json"})"))));
}

TEST_CASE("references start from where links lead") {
    scratch const folder;
    auto const& top = folder.path();
    folder.write("part.json", "true");
    folder.write("real/part.json", R"({"type": "integer"})");
    folder.write("real/s.json", R"({"$ref": "part.json"})");
    folder.write("real/deep/up.json", R"({"$id": "urn:up", "$ref": "../part.json"})");
    folder.write("real/deep/side.json", R"({"$ref": "../only-here.json"})");
    folder.write("only-here.json", R"({"type": "integer"})");
    std::filesystem::create_directory_symlink("real/deep", top / "link");
    std::filesystem::create_directory(top / "alone");
    std::filesystem::create_symlink("../real/s.json", top / "alone/s.json");

    for (auto const* const name : {"link/../s.json", "link/up.json", "link/side.json", "alone/s.json"}) {
        CAPTURE(name);
        CHECK(wants_integer(sluice::compile_file(top / name)));
    }
    CHECK(wants_integer(sluice::compile_file(folder.write("s.json", R"({"$ref": "link/up.json"})"))));
    for (auto const* const name : {"link/up.json", "link", "link/../deep"})
        CHECK(wants_integer(sluice::compile(R"({"$ref": "urn:up"})", {.ref_files = {top / name}})));
}

TEST_CASE("a folder gives its schemas by their ids") {
    scratch const folder;
    folder.write("all/x/n.yaml", "$id: urn:n\ntype: integer");
    folder.write("all/copy", R"({"$id": "urn:n", "type": "integer"})");
    folder.write("all/bundle.json", R"({"$defs": {"a": {"$id": "urn:inner", "$ref": "urn:old"}}})");
    folder.write(
        "all/old.json",
        R"({"$schema": "http://json-schema.org/draft-04/schema", "id": "urn:old", "type": "integer"})");
    folder.write("all/data.json", R"({"id": "urn:n", "examples": [{"$id": "urn:n"}]})");
    folder.write("all/malformed.json", R"({"$id": "urn:malformed", "type": 5})");
    folder.write("all/broken.json", "{");
    folder.write("all/notes.txt", "\xFF");
    folder.write("all/.git/n.json", R"({"$id": "urn:n"})");
    std::filesystem::create_directory_symlink("..", folder.path() / "all/x/loop");
    sluice::compile_options const options{.ref_files = {folder.path() / "all"}};

    CHECK(wants_integer(sluice::compile(R"({"$ref": "urn:n"})", options)));
    CHECK(wants_integer(sluice::compile(R"({"$ref": "urn:inner"})", options)));
    CHECK_THROWS_WITH(sluice::compile(R"({"$ref": "urn:none"})", options),
                      has("cannot find") && has("broken.json:1:"));
    folder.write("all/rival.json", R"({"$id": "urn:n"})");
    CHECK_THROWS_WITH(sluice::compile(R"({"$ref": "urn:n"})", options),
                      has("rival.json have different schemas"));
}

TEST_CASE("a fragment makes a part the root") {
    std::string const text = R"({"$id": "urn:all", "type": "null", "$defs": {
        "item": {"$ref": "#whole"}, "a#b c": {"$anchor": "whole", "type": "integer"}}})";
    scratch const folder;
    std::string const file = folder.write("s#1.json", text).string();
    for (std::string const fragment : {"#/$defs/item", "#whole", "#/$defs/a#b c", "#/%24defs/a%23b%20c"}) {
        CAPTURE(fragment);
        CHECK(wants_integer(sluice::compile_file(file + fragment)));
        CHECK(wants_integer(sluice::compile_file(file + fragment, {.base_uri = "urn:elsewhere#other"})));
        CHECK(wants_integer(sluice::compile(text, {.base_uri = fragment})));
    }
    CHECK(accepts(sluice::compile_file(file + "#"), "null"));
    for (auto const* const fragment : {"#/$defs/Iten", "#item", "#/definitions/item"})
        CHECK_THROWS_WITH(sluice::compile_file(file + fragment), has("did you mean #/$defs/item?"));
    CHECK_THROWS_WITH(sluice::compile_file(file + "#hole"), has("has no part #hole; did you mean #whole?"));
    CHECK_THROWS_WITH(sluice::compile_file(file + "#/$defs/unlike"), has("there is #/$defs/item, "));
    CHECK(accepts(sluice::compile_file(folder.write("s#1.json#whole", "true")), "1.5"));
}

TEST_CASE("a cycle and a long chain are refused at their line") {
    CHECK_THROWS_WITH(sluice::compile("type: array\nitems:\n  not: {$ref: '#/items'}"),
                      has("schema:2:1: #/items: its references come back"));
    CHECK_THROWS_WITH(sluice::compile("\n" + repeated(R"({"not":)", 600) + "{}" + repeated("}", 600)),
                      has("schema:2:") && has("over 512 subschemas"));
}

TEST_CASE("a schema past a limit of size is refused") {
    scratch const folder;
    auto const file = folder.write("s.json", "");
    std::filesystem::resize_file(file, std::size_t{257} << 20U);
    CHECK_THROWS_WITH(sluice::compile_file(file), has("larger than 256 MiB"));
    CHECK_THROWS_WITH(sluice::compile(R"({"$defs": {")" + repeated("n", 1U << 20U) + R"(": {"allOf": [)" +
                                      repeated("{},", 200) + "{}]}}}"),
                      has("over 128 MiB"));
}
