#include "support/decoding.hpp"
#include "compiler/schema_files.hpp"

using namespace testing;
using namespace std::string_literals;

namespace {

constexpr std::array compressors{"gzip",     "zstd -q", "bzip2", "xz -1", "lz4 -q", "lz4 -q -BD -B4 -BX",
                                 "lz4 -q -l"};

} // namespace

TEST_CASE("decoder: plain text") {
    CHECK(decoded("") == "<></>");
    CHECK(decoded("1") == "<>1</>");
    CHECK(decoded("\xEF\xBB\xBF[]") == "<>[]</>");
    CHECK(decoded("\xEF\xBB") == "<>\xEF\xBB</>");
    std::string const text = numbered_lines(2000);
    CHECK(decoded(text) == "<>" + text + "</>");
    CHECK(decoded("\xEF\xBB\xBF" + text, "windows-1252") == "<>" + text + "</>");
}

TEST_CASE("decoder: plain text is read into the sink's own buffer") {
    recording_sink sink;
    sluice::detail::input_decoder decoder{"UTF8", sink};
    decoder.write(numbered_lines(600));
    CHECK(decoder.prepare().data() == sink.buffer.data());
}

TEST_CASE("decoder: a pause passes a short line on") {
    for (std::string const line : {"1\n", "{\"a\":", "[1,", "\"a\" ", "true\r\n"}) {
        for (std::string const filter :
             {"cat", "iconv -t UTF-16LE", "iconv -t UTF-32", "gzip | head -c -8"}) {
            recording_sink sink;
            sluice::detail::input_decoder decoder{"", sink};
            decoder.write(output_of(filter, line));
            decoder.pause();
            CHECK(sink.log == "<>" + line);
        }
    }
}

TEST_CASE("decoder: it starts afresh after a reset") {
    recording_sink sink;
    sluice::detail::input_decoder decoder{"", sink};
    for (std::string const& bytes : {output_of("gzip", "1"), "2"s, output_of("tar c in", "3"), "4\0"s}) {
        decoder.reset();
        decoder.write(bytes);
        decoder.finish();
    }
    CHECK(sink.log == "<>1</><>2</><in>3</><>4</>");
}

TEST_CASE("decoder: each compression, in one stream or many") {
    std::string const text = numbered_lines(150'000);
    for (std::string const packer : compressors) {
        CAPTURE(packer);
        CHECK((decoded(output_of(packer, text)) == "<>" + text + "</>"));
        std::string const empty = output_of(packer);
        CHECK(decoded(empty) == "<></>");
        CHECK(decoded(output_of(packer, "[1,") + empty + output_of(packer, "2]")) == "<>[1,2]</>");
    }
    CHECK(decoded(output_of("lz4 -ql <in; lz4 -q <in; lz4 -ql <in", "1 ")) == "<>1 1 1 </>");
    CHECK(decoded(output_of("xz -1 <in; head -c 8 /dev/zero; xz -1 <in", "1 ")) == "<>1 1 </>");
    CHECK(decoded(output_of("gzip; head -c 9 /dev/zero", "1")) == "<>1</>");
}

TEST_CASE("decoder: skippable frames") {
    std::string const frame = "\x5B\x2A\x4D\x18\x03\0\0\0xyz"s;
    std::string const empty_frame = "\x50\x2A\x4D\x18\0\0\0\0"s;
    for (std::string const packer : {"zstd -q", "lz4 -q", "lz4 -ql"}) {
        std::string const packed = output_of(packer, "1 ");
        CHECK(decoded(frame + packed + empty_frame + packed + frame) == "<>1 1 </>");
        CHECK_THAT(decoded(packed + frame.substr(0, 10)), has("cut short"));
    }
}

TEST_CASE("decoder: a cut, damaged or overlong stream is an error") {
    std::string const text = numbered_lines(100);
    for (std::string const packer : compressors) {
        CAPTURE(packer);
        std::string const packed = output_of(packer, text);
        for (std::size_t size = 7; size < packed.size(); ++size)
            CHECK_THAT(decode_once(packed.substr(0, size)), has("cut short"));
        CHECK(has_fault(decoded(packed + "junk")));
        CHECK(has_fault(decoded(packed + "\n")));
        for (std::size_t at = 7; at < packed.size() && !packer.ends_with("-l");
             ++at) { // That has no checksum.
            std::string damaged = packed;
            damaged[at] ^= 4;
            std::string const log = decode_once(damaged);
            CHECK((has_fault(log) || log == "<>" + text + "</>"));
        }
    }
    CHECK(decoded(output_of("gzip | head -c -3", "1\n2\n")) ==
          "<>1\n2\n<error: the gzip stream is cut short>");
}

TEST_CASE("decoder: limits of memory and depth") {
    CHECK_THAT(decoded(output_of("zstd -q --long=28", "1")), has("zstd -dc --long=31 FILE"));
    CHECK_THAT(decoded(output_of("xz --lzma2=dict=192MiB,mf=hc3", "1")), has("xz -dc FILE"));
    CHECK(decoded(output_of("xz --lzma2=dict=128MiB,mf=hc3", "1")) == "<>1</>");
    CHECK(decoded(output_of("gzip | bzip2 | lz4 -q | zstd -q", "1")) == "<>1</>");
    CHECK_THAT(decoded(output_of("gzip | gzip | gzip | gzip | gzip", "1")), has("more than 4 layers"));
    CHECK_THAT(decoded("7z\xBC\xAF\x27\x1C and so on"), has("7z e -so FILE"));
}

TEST_CASE("decoder: bytes that unpack to no text are counted") {
    recording_sink sink;
    sluice::detail::input_decoder decoder{"", sink};
    decoder.write(output_of(R"((printf '\x50\x2A\x4D\x18\0\0\0\x10'; head -c 200M /dev/zero) | zstd -q)"));
    CHECK(sink.skipped_size > 1'000'000);
}

TEST_CASE("decoder: when no more is wanted, a compressed stream is still checked to its end") {
    recording_sink sink;
    sink.wanted_size = 1;
    sluice::detail::input_decoder decoder{"", sink};
    decoder.write(output_of("gzip | head -c -9", numbered_lines(50'000)));
    CHECK_THROWS_WITH(decoder.finish(), has("cut short"));
    CHECK(sink.log.size() < 600);
    CHECK(sink.skipped_size > 49'000);
}

TEST_CASE("decoder: which files need none") {
    using sluice::detail::plain_text_start;
    CHECK(plain_text_start("{}", "") == 0U);
    CHECK(plain_text_start("", "Utf-8") == 0U);
    CHECK(plain_text_start("\xEF\xBB\xBF{}", "latin1") == 3U);
    CHECK_FALSE(plain_text_start("{}", "latin1"));
    for (std::string const filter : {"gzip", "iconv -t UTF-16BE", "zip -q - -", "cp in '{}'; tar c '{}'"})
        CHECK_FALSE(plain_text_start(output_of(filter, "{}"), ""));
}

TEST_CASE("decoder: a schema is one text") {
    using sluice::detail::decode_schema;
    CHECK(decode_schema(output_of("iconv -t UTF-16 | bzip2", "true"), 100) == "true");
    CHECK_THROWS_WITH(decode_schema(output_of("tar c in", "true"), 100), has("archive"));
}
