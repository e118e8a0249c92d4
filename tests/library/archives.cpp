#include <fmt/format.h>

#include "support/archives.hpp"
#include "support/decoding.hpp"

using namespace testing;
using namespace std::string_literals;

namespace {

constexpr char const* make_two_files = "mkdir d; echo '[1]' > a.json; echo 2 > d/b.NDJSON; ";
constexpr char const* two_texts = "<a.json>[1]\n</><d/b.NDJSON>2\n</>";

} // namespace

TEST_CASE("archives: members in order, as the tools write them") {
    for (std::string const packer :
         {"zip -qr x a.json d; cat x.zip", "zip -qr - a.json d | cat", "zip -qr0 - a.json d | cat",
          "zip -qr -fz x a.json d; cat x.zip", "zip -qr -fd x a.json d; cat x.zip",
          "echo note | zip -qrz x a.json d; cat x.zip; head -c 99 /dev/zero",
          "zip -qr -s 1m x a.json d; cat x.zip", "tar c a.json d", "tar c ./a.json ./d",
          "tar c -H v7 a.json d", "tar c -H ustar a.json d", "tar c -H pax --pax-option comment=x a.json d",
          "tar c -g state a.json; :", "tar cz a.json d", "tar cj a.json d", "tar c a.json d | xz -1",
          "tar c a.json d | zstd -q", "tar c a.json d | lz4 -q"}) {
        CAPTURE(packer);
        std::string const expected = packer.ends_with(':') ? "<a.json>[1]\n</>" : two_texts;
        CHECK(decoded(output_of(make_two_files + packer)) == expected);
    }
}

TEST_CASE("archives: zip's methods, with each kind of descriptor") {
    for (std::string const& text : {""s, "[\"PK\x07\x08PK\"]"s, numbered_lines(9000)}) {
        std::string const lzma = output_of("xz -1 -F lzma", text);
        for (made_member member : std::vector<made_member>{
                 {"a.json", text},
                 {"a.json", text, 8, raw_deflate(text)},
                 {"a.json", text, 12, output_of("bzip2", text)},
                 {"a.json", text, 14, "\x09\x14\x05\0"s + lzma.substr(0, 5) + lzma.substr(13), 2},
                 {"a.json", text, 93, output_of("zstd -q", text)},
                 {"a.json", text, 95, output_of("xz -1", text)}}) {
            for (auto const& [width, has_signature] :
                 {std::pair{0U, true}, {4, true}, {8, true}, {4, false}}) {
                member.descriptor_width = width;
                member.has_signature = has_signature || member.method == 0;
                CAPTURE(member.method, width, has_signature, text.size());
                CHECK(decoded(make_zip({member, {"b.json", "2"}})) == "<a.json>" + text + "</><b.json>2</>");
            }
        }
    }
    CHECK(decoded(make_zip({{"a.json", "1 1 ", 93, output_of("zstd -q <in; zstd -q <in", "1 ")}})) ==
          "<a.json>1 1 </>");
}

TEST_CASE("archives: names") {
    CHECK(decoded(make_zip({{"\x82\xE6.json", "1"}, {"é.json", "2"}, {"\xFF\n.json", "3", 0, "3", 0x800}})) ==
          "<éµ.json>1</><é.json>2</><\xFF\n.json>3</>");
    CHECK(
        decoded(make_zip(
            {{.name = "?.json", .text = "1", .extra = "up\x0D\0\x01"s + crc_bytes("?.json") + "日.json"}})) ==
        "<日.json>1</>");
    std::string const folder(120, 'd');
    for (std::string const format : {"gnu", "pax", "ustar"})
        CHECK(decoded(output_of(
                  fmt::format("mkdir {0}; mv in {0}/a.json; tar c -H {1} {0}/a.json", folder, format),
                  "1")) == '<' + folder + "/a.json>1</>");
    for (std::string const name : {"1", "\xFF\xFE.json"})
        CHECK(decode_once(output_of("mv in '" + name + "'; tar c '" + name + "'", "1"), {1}) ==
              '<' + name + ">1</>");
    // A short message cannot wait to be told from such a name, so here the header must come whole.
    CHECK(decode_once(output_of("mv in '{}.json'; tar c '{}.json'", "1"), {512}) == "<{}.json>1</>");
}

TEST_CASE("archives: tar's big sizes") {
    std::string const end(1024, '\0');
    CHECK(decoded(make_tar_entry("a.json", '0', "\x80"s + low_bytes(0, 10) + '\x02', "12") + end) ==
          "<a.json>12</>");
    std::string const pax = make_tar_entry("x", 'x', "00000000011 ", "9 size=2\n");
    CHECK(decoded(pax + make_tar_entry("a.json", '0', "00000000000 ", "12") + end) == "<a.json>12</>");
    CHECK_THAT(decoded(pax + end), has("has no member"));
    CHECK_THAT(decoded(make_tar_entry("x", 'x', "00000000011 ", "2 size=2\n") + end), has("bad record"));
    CHECK_THAT(decoded(make_tar_entry("x", 'L', "77777777777 ", "")), has("over 8 MiB"));
}

TEST_CASE("archives: which members are data") {
    CHECK(decoded(make_zip({{"README", "x"},
                            {"a.json", "1"},
                            {"__MACOSX/._a.json", "x"},
                            {"_SUCCESS", ""},
                            {"b.csv", "x"}})) ==
          "<a.json>1</><warning: passed over 2 files that are not named as data: "
          "\"README\", \"b.csv\"; --include GLOB adds to the files that are read>");
    CHECK(decoded(make_zip({{".DS_Store", "x"}, {"d/", ""}, {"d/dump", "1"}, {"__MACOSX/._dump", "x"}})) ==
          "<d/dump>1</>");
    CHECK(decoded(make_zip({{"_dump", "[]"}})) == "<_dump>[]</>");
    CHECK(decoded(output_of("zip -q - - | cat", "1")) == "<->1</>");
    for (std::string const& bytes : {make_zip({}), make_zip({{"_SUCCESS", ""}}),
                                     make_zip({{"a", "1"}, {"b", "2"}}), output_of("tar c -T /dev/null")})
        CHECK(decoded(bytes).starts_with("<error: no JSON in this archive"));
}

TEST_CASE("archives: a big first member is judged by its start") {
    std::string const text = numbered_lines(1'100'000);
    CHECK((decoded(output_of("tar c in", text)) == "<in>" + text + "</>"));
    CHECK((decoded(output_of("lz4 -qz1 <in >x; cat x x x >y; tar c y", text)) ==
           "<y>" + text + text + text + "</>"));
    CHECK_THAT(decoded(output_of("touch a.json; tar c in a.json", text)).substr(text.size()),
               has("starts like JSON"));
    CHECK(decoded(output_of("touch a.json; tar c in a.json", "id," + text))
              .starts_with("<a.json></><warning: passed"));
}

TEST_CASE("archives: packed members, and archives in archives") {
    CHECK(decoded(output_of(
              "gzip <in >a.json.gz; iconv -t UTF-16 <in >b.json; zip -q - a.json.gz b.json | cat >i.zip; "
              "tar cz i.zip b.json",
              "[1]")) == "<i.zip!/a.json.gz>[1]</><i.zip!/b.json>[1]</><b.json>[1]</>");
    std::string nested = "1";
    for (int depth = 0; depth < 5; ++depth)
        nested = make_zip({{.name = "a.zip", .text = nested, .descriptor_width = 4}});
    CHECK_THAT(decoded(nested),
               has("<a.zip!/a.zip!/a.zip!/a.zip><failed: the input is packed in more than 4"));
}

TEST_CASE("archives: a member that cannot be read fails, and the next is read") {
    auto const first_of_two = [](made_member const& member) {
        std::string log = decoded(make_zip({member, {"z.json", "2"}}));
        CHECK(log.ends_with("<z.json>2</>"));
        return log;
    };
    CHECK_THAT(first_of_two({"a.json", "1", 9, "xx"}),
               has("<a.json><failed: this member is compressed with Deflate64"));
    CHECK_THAT(first_of_two({"a.json", "1", 99, "xx", 1, 4}), has("7z e -so -pPASSWORD"));
    CHECK_THAT(first_of_two({"a.json", "[1]", 0, "[2]"}), has("<a.json>[2]<failed: this member is corrupt"));
    CHECK_THAT(first_of_two({"a.txt", "1", 0, "2"}), has("<a.txt><failed: this member is corrupt"));
    CHECK_THAT(first_of_two({"a.json", "1", 8, "\x07xx"}), has("<failed: the Deflate stream is corrupt"));
    CHECK_THAT(first_of_two({"a.json.gz", output_of("gzip | head -c -1", "[1]")}),
               has("[1]<failed: the gzip stream is cut"));
    CHECK_THAT(first_of_two({"a.zip", make_zip({{"b.json", "1"}}) + "x"}),
               has("</><a.zip><failed: the zip archive is"));
    CHECK_THAT(decoded(output_of("zip -q -P secret - in | cat", "1")),
               has("<in><failed: this member is encrypted"));
    CHECK_FALSE(has_fault(decoded(make_zip({{"a.pdf", "1", 9, "xx"}, {"z.json", "2"}}))));
}

TEST_CASE("archives: links and sparse files") {
    CHECK(decoded(output_of("mv in a.json; ln a.json b.json; ln -s a.json c.json; tar c ?.json", "1")) ==
          "<a.json>1</><warning: symbolic links in an archive are not followed: \"c.json\">");
    CHECK(decoded(output_of("ln in a.json; tar c in a.json", "1")) == "<a.json>1</>");
    CHECK_THAT(decoded(output_of("touch b.json; ln in a.json; tar c b.json in a.json")),
               has("<a.json><failed: "));
    for (std::string const format : {"gnu", "pax"})
        CHECK_THAT(decoded(output_of("for i in {1..9}; do truncate -s ${i}00K a.json; echo >>a.json; done; "
                                     "mv in z.json; tar cS --hole-detection=raw ?.json -H " +
                                         format,
                                     "2")),
                   has("<a.json><failed: this member is a sparse file") && has("<z.json>2</>"));
}

TEST_CASE("archives: a cut one is an error, wherever it is cut") {
    for (std::string const packer : {"zip -qr x a.json d; cat x.zip", "zip -qr - a.json d | cat",
                                     "zip -qr0 - a.json d | cat", "zip -qr -fz x a.json d; cat x.zip",
                                     "tar c -b1 a.json d", "tar c -b1 -H v7 a.json d", "tar cz a.json d"}) {
        std::string const whole = output_of(make_two_files + packer);
        // Its first few bytes are no more than a name.
        for (std::size_t size = packer.starts_with("zip") ? 4 : 13; size < whole.size(); ++size) {
            CAPTURE(packer, size);
            REQUIRE_THAT(decode_once(whole.substr(0, size)), has("cut short"));
        }
        CHECK_THAT(decoded(whole + "junk"), has("is corrupt"));
        CHECK((packer.starts_with("tar cz") || has_fault(decoded(whole + whole))));
    }
    CHECK(has_fault(decoded(output_of("tar cz in; tar cz in", "1"))));
}

TEST_CASE("archives: damage is an error, or changes nothing") {
    for (std::string const packer :
         {"zip -qr x a.json d; cat x.zip", "zip -qr - a.json d | cat", "zip -qr -fz x a.json d; cat x.zip"}) {
        std::string const whole = output_of(make_two_files + packer);
        for (std::size_t at = 4; at < whole.size(); ++at) {
            for (char const bits : {'\x01', '\x08', '\x80'}) {
                std::string damaged = whole;
                damaged[at] = static_cast<char>(damaged[at] ^ bits);
                std::string const log = decode_once(damaged);
                CAPTURE(packer, at, log);
                REQUIRE((has_fault(log) || log == two_texts));
            }
        }
    }
    std::string const tar = output_of(make_two_files + "tar c a.json d"s);
    for (std::size_t const at : {0, 101, 130, 150, 1024, 1150}) {
        std::string damaged = tar;
        damaged[at] ^= 1;
        CHECK_THAT(decoded(damaged), has("a header is damaged"));
    }
    CHECK_THAT(decoded(make_zip({{.name = "a.json", .text = "1", .is_listed = false}, {"b.json", "2"}})),
               has("its directory does not agree with its members"));
}

TEST_CASE("archives: what is not wanted is counted, and the sink may stop it") {
    std::string const text = numbered_lines(600'000);
    std::string const zip =
        output_of("for n in a.json b.txt c.json; do cp in $n; done; zip -q1 - ?.* | cat", text);
    recording_sink sink;
    sink.wanted_size = 1;
    sluice::detail::input_decoder decoder{"", sink};
    decoder.write(zip);
    decoder.finish();
    CHECK_THAT(sink.log, has("</><c.json>"));
    CHECK(sink.skipped_size > 3 * text.size() - 2000);
    CHECK(sink.skipped_size < 3 * text.size());

    struct limited_sink : recording_sink {
        void commit(std::size_t /*size*/) override { throw sluice::detail::decode_error{"too much"}; }
    } limited;
    sluice::detail::input_decoder stopped{"", limited};
    CHECK_THROWS_WITH(stopped.write(zip), "too much");
    CHECK(limited.log == "<a.json>");
}
