#include "input/signature.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "input/binary.hpp"
#include "input/tar_header.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

using namespace std::string_view_literals;

struct magic_number {
    std::string_view bytes; ///< `?` stands for any byte.
    stream_format format;
    std::string_view encoding = {};

    /// Whether the magic number agrees with `start` as far as both go.
    [[nodiscard]] bool fits(std::string_view start) const {
        for (std::size_t i = 0; i < std::min(start.size(), bytes.size()); ++i)
            if (bytes[i] != '?' && bytes[i] != start[i])
                return false;
        return true;
    }
};

constexpr std::array magic_numbers{
    magic_number{"\x1F\x8B", stream_format::gzip},
    magic_number{"\x28\xB5\x2F\xFD", stream_format::zstd_or_lz4},
    magic_number{"\x04\x22\x4D\x18", stream_format::zstd_or_lz4},
    magic_number{"\x02\x21\x4C\x18", stream_format::zstd_or_lz4},
    magic_number{"?\x2A\x4D\x18", stream_format::zstd_or_lz4}, // The skippable frame of both.
    magic_number{"\xFD\x37zXZ", stream_format::xz},
    magic_number{"BZh?1AY", stream_format::bzip2},
    magic_number{"BZh?\x17\x72\x45", stream_format::bzip2}, // Empty.
    magic_number{"PK\x03\x04", stream_format::zip},
    magic_number{"PK\x05\x06", stream_format::zip}, // Empty.
    magic_number{"PK\x06\x06", stream_format::zip},
    magic_number{"PK\x07\x08", stream_format::zip}, // Written to be split.
    magic_number{"PK00PK\x03\x04", stream_format::zip},
    magic_number{"\xFF\xFE\0\0"sv, stream_format::text, "UTF-32LE"},
    magic_number{"\0\0\xFE\xFF"sv, stream_format::text, "UTF-32BE"},
    magic_number{"\xFF\xFE", stream_format::text, "UTF-16LE"},
    magic_number{"\xFE\xFF", stream_format::text, "UTF-16BE"},
    magic_number{byte_order_mark, stream_format::text, "UTF-8"},
};

/// A format that people take for data and Sluice does not read. Naming it helps more than a syntax error,
/// and keeps a run from counting the file as checked.
struct unread_format {
    std::string_view magic;
    std::string_view name;
    std::string_view command = {}; ///< One that unpacks it, if there is a usual one.
    bool is_word = false;          ///< A line of text may start so too, so binary bytes must follow.
};

constexpr unread_format unread_formats[]{
    {"7z\xBC\xAF\x27\x1C", "7z", "7z e -so FILE"},
    {"Rar!\x1A\x07", "RAR", "unrar p -inul FILE"},
    {"\x89LZO", "lzop", "lzop -dc FILE"},
    {"LZIP\x01", "lzip", "lzip -dc FILE"},
    {"\x1F\x9D", "Unix compress", "gzip -dc FILE"},
    {"\x78\x01", "zlib", "pigz -dzc <FILE"},
    {"\x78\x9C", "zlib", "pigz -dzc <FILE"},
    {"\x78\xDA", "zlib", "pigz -dzc <FILE"},
    {"\xFF\x06\0\0sNaPpY"sv, "Snappy"},
    {"\x82SNAPPY", "Snappy"},
    {"LZ4Block", "Java's LZ4Block"},
    {"PAR1", "Parquet"},
    {"PARE", "encrypted Parquet", {}, true},
    {"Obj\x01", "Avro"},
    {"ORC", "ORC", {}, true},
    {"ARROW1", "Arrow"},
    {"\xFF\xFF\xFF\xFF", "Arrow stream", {}, true},
    {"FEA1", "Feather", {}, true},
    {"SEQ\x06", "Hadoop SequenceFile"},
    {"SQLite format 3\0"sv, "SQLite"},
    {"\x89HDF", "HDF5"},
    {"\xD0\xCF\x11\xE0", "Microsoft Office"},
    {"%PDF-", "PDF"},
};

/// Hadoop, and so Spark, writes lz4 and snappy as blocks with no magic number. Each has two big-endian sizes
/// and then the codec's first byte. In UTF-16 and UTF-32 the second byte is higher, or the ninth is zero.
constexpr std::size_t hadoop_header_size = 9;

bool may_start_hadoop_block(std::string_view start) {
    return start.starts_with('\0') && (start.size() == 1 || byte_of(start[1]) < '\t');
}

bool starts_hadoop_block(std::string_view start) {
    constexpr std::string_view no_size = "\0\0\0\0"sv;
    return start.size() >= hadoop_header_size && may_start_hadoop_block(start) &&
           !start.starts_with(no_size) && start[4] == '\0' && start.substr(4, 4) != no_size &&
           start[8] != '\0';
}

/// Whether the bytes have a control character that no JSON text has.
bool has_binary_bytes(std::string_view bytes) {
    return std::ranges::any_of(bytes, [](char c) { return byte_of(c) < ' ' && !is_one_of(c, "\t\n\r\x1E"); });
}

/// What the stream is and what to do about it, if its first bytes tell.
std::optional<std::string> refusal_of_format(std::string_view start) {
    if (starts_hadoop_block(start))
        return "the input is in Hadoop's blocks of lz4 or snappy, which are not read; pipe it in: "
               "hadoop fs -text FILE | sluice validate SCHEMA";
    auto const* const found = std::ranges::find_if(unread_formats, [&](unread_format const& format) {
        return start.starts_with(format.magic) && (!format.is_word || has_binary_bytes(start));
    });
    if (found == std::end(unread_formats))
        return std::nullopt;
    if (found->command.empty())
        return fmt::format("the input is {} data, which is not read; convert it to JSON first", found->name);
    return fmt::format("the input is {} data; pipe it in: {} | sluice validate SCHEMA", found->name,
                       found->command);
}

/// Whether more bytes could make `refusal_of_format` give an answer.
bool may_become_unread_format(std::string_view start) {
    return (start.size() < hadoop_header_size && may_start_hadoop_block(start)) ||
           std::ranges::any_of(unread_formats, [&](unread_format const& format) {
               return format.magic.starts_with(start.substr(0, format.magic.size()));
           });
}

/// A Unicode encoding that shows by its zero bytes, since JSON starts with an ASCII character.
struct wide_encoding {
    std::string_view name;
    std::size_t width;
    bool is_big_endian;

    [[nodiscard]] char32_t unit(std::string_view start, std::size_t index) const {
        char32_t value = 0;
        for (std::size_t at = 0; at < width; ++at)
            value = value << 8U | byte_of(start[index * width + (is_big_endian ? at : width - 1 - at)]);
        return value;
    }

    /// Whether the first character fits, as far as it has come.
    [[nodiscard]] bool may_start(std::string_view start) const {
        std::size_t const low_byte = is_big_endian ? width - 1 : 0;
        for (std::size_t at = 0; at < std::min(start.size(), width); ++at)
            if ((start[at] != '\0') != (at == low_byte))
                return false;
        return true;
    }

    /// The second character tells such a text from UTF-8 with a few zero bytes in it.
    [[nodiscard]] bool starts(std::string_view start) const {
        if (start.size() < width || !may_start(start))
            return false;
        if (start.size() < 2 * width)
            return start.size() == width;
        char32_t const highest = width == 4 || unit(start, 0) == '"' ? last_code_point : 0xFF;
        return unit(start, 1) != 0 && unit(start, 1) <= highest;
    }
};

constexpr std::array wide_encodings{wide_encoding{"UTF-32BE", 4, true}, wide_encoding{"UTF-32LE", 4, false},
                                    wide_encoding{"UTF-16BE", 2, true}, wide_encoding{"UTF-16LE", 2, false}};

bool is_named_as_binary(named_content named) {
    return named == named_content::archive || named == named_content::compressed;
}

stream_start as_utf8(std::string_view start) {
    return {.encoding = "UTF-8",
            .mark_size = start.starts_with(byte_order_mark) ? byte_order_mark.size() : 0};
}

/// Whether the bytes look more like the start of a tar header than like JSON. More bytes never turn a no into
/// a yes, so the answer does not depend on how a stream is cut.
bool may_be_tar(std::string_view start) {
    std::string_view const field = start.substr(0, tar_header::name_size);
    std::string_view const name = field.substr(0, field.find('\0'));
    return !name.empty() && name.find_first_of("{[\" ") != 0 && !name.starts_with(byte_order_mark) &&
           name.find_first_of("\n\r\t\x1E") == std::string_view::npos &&
           is_all_zeros(field.substr(name.size())) && tar_header::may_start_with(start);
}

/// A tar with an odd first header shows only by its checksum, so zeros that end a name are worth waiting on.
/// In UTF-16 and UTF-32 they come by the second byte or after a mark, and never four together.
bool has_ended_name(std::string_view start, bool is_marked) {
    std::string_view const field = start.substr(0, tar_header::name_size);
    std::size_t const name_size = field.find('\0');
    return name_size != 0 && name_size != std::string_view::npos &&
           ((name_size > 1 && !is_marked) || field.find("\0\0\0\0"sv) != std::string_view::npos);
}

bool is_tar(std::string_view start) {
    return !start.starts_with('\0') && is_one_of('\0', start) &&
           (tar_header::is_whole_in(start) || (may_be_tar(start) && tar_header::is_damaged_in(start)));
}

/// For a stream that has no magic number, and is no tar.
stream_start identify_unmarked(std::string_view start, named_content named) {
    constexpr char const* binary_refusal =
        "the input is no text, and is damaged or packed in a way that is not read; unpack it first";
    if (std::optional<std::string> refusal = refusal_of_format(start))
        return {.format = stream_format::unread, .refusal = std::move(*refusal)};
    for (wide_encoding const& encoding : wide_encodings)
        if (encoding.starts(start))
            return {.encoding = encoding.name};
    if (start.size() == signature_size && is_all_zeros(start) && named != named_content::text &&
        named != named_content::compressed)
        return {stream_format::zeros};
    if (is_named_as_binary(named) && has_binary_bytes(start))
        return {.format = stream_format::unread, .refusal = binary_refusal};
    return {};
}

/// Whether more bytes could change what `identify_unmarked` says.
bool is_undecided_if_unmarked(std::string_view start, named_content named) {
    return is_all_zeros(start) || is_named_as_binary(named) || may_become_unread_format(start) ||
           std::ranges::any_of(wide_encodings, [&](wide_encoding const& encoding) {
               return start.size() < 2 * encoding.width && encoding.may_start(start);
           });
}

/// Such a start rules out every other format. `[*` and `{*` do not: they may begin a skippable frame of zstd.
bool starts_like_plain_json(std::string_view start, named_content named) {
    return start.size() > 1 && is_one_of(start[0], "{[") && start[1] != '*' && !is_named_as_binary(named) &&
           !is_one_of('\0', start);
}

} // namespace

stream_start identify(std::string_view start, named_content named) {
    if (named == named_content::utf8)
        return as_utf8(start);
    if (starts_like_plain_json(start, named))
        return {};
    auto const* const found = std::ranges::find_if(magic_numbers, [&](magic_number const& magic) {
        return start.size() >= magic.bytes.size() && magic.fits(start);
    });
    if (found != magic_numbers.end() && found->format != stream_format::text)
        return {found->format};
    if (is_tar(start))
        return {stream_format::tar};
    if (found == magic_numbers.end())
        return identify_unmarked(start, named);
    return found->bytes == byte_order_mark ? as_utf8(start) : stream_start{.encoding = found->encoding};
}

std::optional<stream_start> identify_early(std::string_view start, named_content named) {
    if (named == named_content::utf8)
        return byte_order_mark.starts_with(start) ? std::nullopt : std::optional{as_utf8(start)};
    if (starts_like_plain_json(start, named))
        return stream_start{};
    auto const* const found =
        std::ranges::find_if(magic_numbers, [&](magic_number const& magic) { return magic.fits(start); });
    bool const is_marked = found != magic_numbers.end();
    if (is_marked && start.size() < found->bytes.size())
        return std::nullopt;
    stream_start meaning = identify(start, named);
    if (is_marked && found->format != stream_format::text)
        return meaning;
    bool const may_change = may_be_tar(start) || has_ended_name(start, is_marked) ||
                            (!is_marked && is_undecided_if_unmarked(start, named));
    if (meaning.format == stream_format::tar ? start.size() < tar_header::telling_size : may_change)
        return std::nullopt;
    return meaning;
}

std::string_view source_encoding(stream_start const& text, std::string_view named) {
    std::string_view const encoding = text.encoding.empty() ? named : text.encoding;
    bool const is_utf8 = equals_in_any_case(encoding, "utf-8") || equals_in_any_case(encoding, "utf8");
    return is_utf8 ? std::string_view{} : encoding;
}

std::optional<std::size_t> plain_text_start(std::string_view start, std::string const& encoding,
                                            std::string_view file_name) {
    stream_start const found = identify(start.substr(0, signature_size), content_named_by(file_name));
    if (found.format != stream_format::text || !source_encoding(found, encoding).empty())
        return std::nullopt;
    return found.mark_size;
}

} // namespace sluice::detail
