#include <sstream>

#include "support/decoding.hpp"
#include "value/utf8.hpp"

using namespace testing;

namespace {

struct encoded_sample {
    char const* names; ///< With spaces between them.
    std::string_view bytes;
    std::string_view text;
};

void check_samples(std::initializer_list<encoded_sample> samples) {
    for (encoded_sample const& sample : samples) {
        std::istringstream names{sample.names};
        for (std::string name; names >> name;) {
            CAPTURE(name);
            CHECK(decoded("[\"" + std::string{sample.bytes} + "\"]", name) ==
                  "<>[\"" + std::string{sample.text} + "\"]</>");
        }
    }
}

} // namespace

TEST_CASE("encodings: names mean what Python, iconv and WHATWG mean by them") {
    check_samples({
        {"cp949 UHC ms949 euc-kr ks_c_5601-1987", "\xB0\xA1\x81\x41\xA2\xE6", "가갂€"},
        {"cp874 windows-874 TIS-620", "\xA1\x80\xA0", "ก€\u00A0"},
        {"cp950 ms950 big5", "\xA4\x40\xA3\xE1\xA1\x45\xA1\xFE", "一€‧／"},
        {"big5 big5-hkscs", "\x88\x40\x88\x62", "㇀Ê\u0304"},
        {"cp437 IBM-437 cp860 cp865", "\xE6", "\u00B5"},
        {"cp852", "\xAA", "¬"},
        {"cp1125 ruscii", "\xFA\xFB", "·√"},
        {"hp-roman8", "\xAF", "₤"},
        {"cp1255", "\xCA\xF9\xD1", "\u05BA\u05E9\u05C1"},
        {"cp1258", "a\xEC", "a\u0301"},
        {"gb2312 gbk gb18030", "\xA3\xA7\x80\xA6\xD9\x95\x32\x82\x36", "＇€︐𠀀"},
        {"shift_jis cp932 Windows-31J", "\x95\x5C\x87\x40\x81\x60", "表①～"},
        {"shift_jis_2004", "\x81\x5F\x82\xF5", "\\か\u309A"},
        {"euc-jp", "\xC6\xFC\x8F\xB0\xA1", "日丂"},
        {"iso-2022-jp iso2022_jp_2", "\x1B$BF|\x1B(B", "日"},
        {"hz", "~{VP~}", "中"},
        {"utf-7", "+AOk-", "é"},
        {"mac_roman macintosh", "\xC6\xDB", "∆€"},
        {"iso8859_16 latin10", "\xAA", "Ș"},
        {"latin1 ISO_8859-1:1987", "\x80\xE9", "\xC2\x80é"},
        {"utf-8 utf_8_sig cp65001", "é", "é"},
    });
    CHECK(decoded("\xC0\x7F\x81\x7F\xD0", "cp037") == "<>{\"a\"}</>");
    CHECK(decoded("\xF1\x15", "ibm-1047,swaplfnl") == "<>1\n</>");
}

TEST_CASE("encodings: ASCII stays itself") {
    constexpr std::string_view ascii =
        "\\~%\x1A\x1C\x7F and in a long run \x1A of plain letters \x1C and then \\ again ~ and so on";
    check_samples(
        {{"shift_jis sjis cp932 ibm-943 ibm-942 shift_jisx0213 euc-jp ibm-33722 cp949 ibm-949 johab "
          "ibm-1363 iso-2022-kr cp950 ibm-950 cp874 cp437 cp850 cp856 cp864 cp866 ibm-867",
          ascii, ascii}});
}

TEST_CASE("encodings: what a table lacks is marked in its place") {
    std::string const marked = "a" + std::string{sluice::detail::undecodable_mark} + "z";
    check_samples({{"ascii koi8-t", "a\x88z", marked},
                   {"cp874", "a\xDBz", marked},
                   {"cp1253", "a\xAAz", marked},
                   {"cp949", "a\xC9\xA1z", marked}});
    for (std::string const name : {"cp949", "big5", "johab", "gb18030"})
        CHECK(decoded("[1]\xB0", name) == "<>[1]\xFF\xFF</>");
}

TEST_CASE("encodings: half a surrogate pair is marked in its place") {
    CHECK(decoded({"\"\0\x3D\xD8]\0\0\xDE]\0", 10}) == "<>\"\xED\xA0\x80]\xED\xA0\x80]</>");
}

TEST_CASE("encodings: long texts, with characters across every buffer's end") {
    std::string text = "[";
    for (int n = 0; n < 9000; ++n)
        text += "𨋢一a";
    for (std::string const name : {"UTF-16", "UTF-32BE", "GB18030", "BIG5-HKSCS", "UTF-7"}) {
        CAPTURE(name);
        CHECK((decoded(output_of("iconv -f UTF-8 -t " + name, text), name) == "<>" + text + "</>"));
    }
}

TEST_CASE("encodings: other names are refused") {
    for (std::string const name : {"no-such", "-", "mac_farsi", "x-user-defined", "replacement",
                                   "unicode_escape", "latin1//IGNORE", "../latin1x"})
        CHECK_THROWS_AS(sluice::detail::make_text_converter(name), std::invalid_argument);
    CHECK_THROWS_AS(sluice::detail::make_text_converter(std::string("utf8\0", 5)), std::invalid_argument);
}
