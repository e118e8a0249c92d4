#include "input/encoding_names.hpp"

#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

constexpr character_correction corrected(char32_t given, char32_t right) {
    return {given, given, right};
}

// Some tables fill their gaps with characters for private use.
constexpr character_correction no_private_use{0xE000, 0xF8FF, bad_bytes};

constexpr character_correction without_fillers[]{no_private_use};
constexpr character_correction without_fillers_or_0x80[]{no_private_use, corrected(0x80, bad_bytes)};
constexpr character_correction windows_1253[]{corrected(0xAA, bad_bytes)};
constexpr character_addition windows_1255[]{{"\xCA", 0x5BA}};
constexpr character_correction micro_sign[]{corrected(0x3BC, 0xB5)};
constexpr character_correction hebrew_signs[]{corrected(0x2022, 0xB7), corrected(0x203E, 0xAF)};
constexpr character_correction cp1006[]{
    corrected(0xF8FB, 0xFE8E), corrected(0xFB88, 0xFB84), corrected(0xFEC3, 0xFEC1),
    corrected(0xFEC7, 0xFEC5), corrected(0xFB8E, 0xFED9), corrected(0xFBFC, 0xFEF1),
    corrected(0xFBFD, 0xFEF2), corrected(0xFBFE, 0xFEF3),
};
constexpr character_correction cp1026[]{corrected(0x20BA, 0xAA)};
constexpr character_addition cp932[]{{"\x80", 0x80}};
constexpr character_correction euc_jp[]{{0xA2, 0xA3, bad_bytes}, corrected(0xAC, bad_bytes), no_private_use};

// Names that only Python has get Python's characters. Its Shift_JIS-2004 writes `\` and `~` as two bytes.
constexpr character_correction euc_jis_2004[]{corrected(0x2014, 0x2015), {0xFF5F, 0xFF60, 0x2985}};
constexpr character_correction iso_2022_jp_2004[]{{0xFF5F, 0xFF60, 0x2985}};
constexpr character_correction shift_jis_2004[]{
    corrected(0x2014, 0x2015), {0xFF5F, 0xFF60, 0x2985}, corrected(0xFF3C, U'\\'), corrected(0xFF5E, U'~')};
constexpr character_correction hz_gb_2312[]{corrected(0x2014, 0x2015), corrected(0xB7, 0x30FB)};

// The edition of 2022 moved these out of the area for private use.
constexpr character_correction gb18030_2022[]{
    corrected(0xE78D, 0xFE10), corrected(0xE78E, 0xFE12), corrected(0xE78F, 0xFE11),
    {0xE790, 0xE796, 0xFE13},  corrected(0xE81E, 0x9FB4), corrected(0xE826, 0x9FB5),
    {0xE82B, 0xE82C, 0x9FB6},  corrected(0xE832, 0x9FB8), corrected(0xE843, 0x9FB9),
    corrected(0xE854, 0x9FBA), corrected(0xE864, 0x9FBB),
};
constexpr character_addition gbk_euro[]{{"\x80", 0x20AC}};

// The web's Big5 is Hong Kong's, with Microsoft's punctuation.
constexpr character_correction web_big5[]{
    corrected(0x2022, 0x2027), corrected(0xFF64, 0xFE51), corrected(0x203E, 0xAF),
    corrected(0x223C, 0xFF5E), corrected(0x2641, 0x2295), corrected(0x2609, 0x2299),
    corrected(0xFF0F, 0x2215), corrected(0xFF3C, 0xFE68), corrected(0xA5, 0xFFE5),
    corrected(0xA2, 0xFFE0),   corrected(0xA3, 0xFFE1),   no_private_use,
};
constexpr character_addition big5_duplicates[]{
    {"\xA1\x5A", 0x2574}, {"\xA1\xC3", 0xFFE3}, {"\xA1\xC5", 0x2CD},  {"\xA1\xFE", 0xFF0F},
    {"\xA2\x40", 0xFF3C}, {"\xA2\xCC", 0x5341}, {"\xA2\xCE", 0x5345}, {"\xA3\xE1", 0x20AC},
};

// A row is here if the libraries would misread one of its names, or do not know one of Python's or WHATWG's.
constexpr encoding_definition encoding_definitions[]{
    {"", "UTF-8",
     " utf8 utf8sig u8 utf cp65001 utf8ucs2 utf8ucs4 unicode11utf8 unicode20utf8 xunicode20utf8 "
     "iso10646utf8 "},
    {"", "UTF-16LE",
     " utf16le utf16 u16 unicodelittleunmarked unicodefeff unicode csunicode ucs2 iso10646ucs2 "},
    {"", "UTF-16BE", " utf16be unicodebigunmarked unicodefffe "},
    {"", "UTF-32LE", " utf32le utf32 u32 "},
    {"", "UTF-32BE", " utf32be iso10646ucs4 "},
    {"", "UTF-7", " utf7 u7 unicode11utf7 "},

    {"", "windows-874-2000", " windows874 cp874 ms874 dos874 874 tis620 tis6200 tis62025290 tis62025291 ",
     without_fillers},
    {"", "windows-1250", " windows1250 cp1250 xcp1250 1250 "},
    {"", "windows-1251", " windows1251 cp1251 xcp1251 1251 "},
    {"", "windows-1252", " windows1252 cp1252 xcp1252 1252 "},
    {"", "windows-1253", " windows1253 cp1253 xcp1253 1253 ", windows_1253},
    {"", "windows-1254", " windows1254 cp1254 xcp1254 1254 "},
    {"", "windows-1255", " windows1255 cp1255 xcp1255 1255 ", {}, windows_1255},
    {"", "windows-1256", " windows1256 cp1256 xcp1256 1256 "},
    {"", "windows-1257", " windows1257 cp1257 xcp1257 1257 "},
    {"", "windows-1258", " windows1258 cp1258 xcp1258 1258 "},

    {"", "ibm-437", " cp437 ibm437 437 cspc8codepage437 ", micro_sign},
    {"", "ibm-720", " cp720 "},
    {"", "ibm-858", " csibm858 "},
    {"", "ibm-861", " cp861 ibm861 861 cpis csibm861 ", micro_sign},
    {"", "ibm-1006", " cp1006 ", cp1006},
    {"CP1125", "", " cp1125 ibm1125 1125 cp866u "},
    {"", "ibm-37", " ibm039 "},
    {"", "ibm-1140", " 1140 "},
    {"", "ibm-856", " cp856 ", hebrew_signs},
    {"", "ibm-424", " cp424 ibm424 424 csibm424 ebcdiccphe ", hebrew_signs},
    {"", "ibm-875", " cp875 "},
    {"", "ibm-1026", " cp1026 ibm1026 1026 csibm1026 ", cp1026},

    {"", "ISO-8859-1", " latin 8859 iso8859 "},
    {"", "ISO-8859-6", " csiso88596e csiso88596i "},
    {"", "ISO-8859-8", " csiso88598e csiso88598i logical visual "},
    {"", "ISO-8859-11", " thai "},
    {"ISO-8859-16", "", " iso8859162001 "},
    {"", "KOI8-R", " koi koi8 "},
    {"RK1048", "", " kz1048 "},
    {"PT154", "", " ptcp154 csptcp154 cp154 cyrillicasian "},
    {"HP-ROMAN8", "", " cp1051 ibm1051 "},

    {"", "macos-6_2-10.4", " macgreek "},
    {"", "macos-29-10.2", " maclatin2 maccenteuro "},
    {"", "macos-35-10.2", " macturkish "},
    {"", "macos-0_2-10.2", " macintosh macroman xmacroman mac csmacintosh "},
    {"", "macos-7_3-10.2", " maccyrillic xmaccyrillic xmacukrainian "},

    {"", "ibm-943_P15A-2003", " shiftjis sjis xsjis xmacjapanese csshiftjis mskanji ", {}, cp932},
    {"", "ibm-943_P15A-2003", " cp932 ms932 932 windows31j windows932 cswindows31j ", {}, cp932},
    {"", "euc-jp-2007", " eucjp xeucjp cseucpkdfmtjapanese ", euc_jp},
    {"EUC-JP", "", " ujis "},
    {"EUC-JISX0213", "", " eucjisx0213 "},
    {"EUC-JISX0213", "", " eucjis2004 jisx0213 ", euc_jis_2004},
    {"SHIFT_JISX0213", "", " shiftjisx0213 sjisx0213 "},
    {"SHIFT_JISX0213", "", " shiftjis2004 sjis2004 ", shift_jis_2004},
    {"ISO-2022-JP-3", "", " iso2022jp3 "},
    {"ISO-2022-JP-3", "", " iso2022jp2004 ", iso_2022_jp_2004},
    {"ISO-2022-JP-2", "ISO-2022-JP-1", " iso2022jp1 "},
    {"JOHAB", "", " ms1361 "},
    {"", "HZ", " hz hzgb hzgb2312 ", hz_gb_2312},
    {"", "ISO-2022-JP", " iso2022jp csiso2022jp "},
    {"", "windows-949-2000",
     " cp949 ms949 949 uhc windows949 euckr cseuckr korean ksc5601 ksc56011987 ksc56011989 csksc56011987 "
     "isoir149 ksx1001 xmackorean ",
     without_fillers_or_0x80},
    {"", "gb18030",
     " gb18030 gb180302000 gbk xgbk gb2312 csgb2312 gb231280 gb23121980 chinese csiso58gb231280 isoir58 "
     "eucgb2312cn xmacsimpchinese ",
     gb18030_2022, gbk_euro},
    {"", "windows-936-2000", " cp936 ms936 936 windows936 ", without_fillers},
    {"CP950", "windows-950-2000", " cp950 ms950 950 windows950 "},
    {"BIG5-HKSCS", "", " big5 csbig5 cnbig5 xxbig5 big5tw xmactradchinese ", web_big5, big5_duplicates},
    {"BIG5-HKSCS", "", " big5hkscs hkscs ", {}, big5_duplicates},
};

} // namespace

std::string plain_encoding_name(std::string_view name) {
    std::string plain;
    for (char const c : name)
        if (is_alphanumeric(c))
            plain += to_lower(c);
    return plain;
}

encoding_definition const* find_encoding(std::string_view name) {
    std::string const word = ' ' + plain_encoding_name(name) + ' ';
    for (encoding_definition const& row : encoding_definitions)
        if (row.names.find(word) != std::string_view::npos && !is_one_of('\0', name))
            return &row;
    return nullptr;
}

} // namespace sluice::detail
