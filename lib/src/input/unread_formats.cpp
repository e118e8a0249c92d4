#include "input/unread_formats.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

using namespace std::string_view_literals;

struct unread_format {
    std::string_view magic;
    std::string_view name;
    std::string_view command = {}; ///< One that unpacks it, if there is a usual one.
    bool is_word = false;          ///< A line of text may start so too, so binary bytes must follow.
};

constexpr std::array unread_formats{
    unread_format{"7z\xBC\xAF\x27\x1C", "7z", "7z e -so FILE"},
    unread_format{"Rar!\x1A\x07", "RAR", "unrar p -inul FILE"},
    unread_format{"\x89LZO", "lzop", "lzop -dc FILE"},
    unread_format{"LZIP\x01", "lzip", "lzip -dc FILE"},
    unread_format{"\x1F\x9D", "Unix compress", "gzip -dc FILE"},
    unread_format{"\x78\x01", "zlib", "pigz -dzc <FILE"},
    unread_format{"\x78\x9C", "zlib", "pigz -dzc <FILE"},
    unread_format{"\x78\xDA", "zlib", "pigz -dzc <FILE"},
    unread_format{"\xFF\x06\0\0sNaPpY"sv, "Snappy"},
    unread_format{"\x82SNAPPY", "Snappy"},
    unread_format{"LZ4Block", "Java's LZ4Block"},
    unread_format{"PAR1", "Parquet"},
    unread_format{"PARE", "encrypted Parquet", {}, true},
    unread_format{"Obj\x01", "Avro"},
    unread_format{"ORC", "ORC", {}, true},
    unread_format{"ARROW1", "Arrow"},
    unread_format{"\xFF\xFF\xFF\xFF", "Arrow stream", {}, true},
    unread_format{"FEA1", "Feather", {}, true},
    unread_format{"SEQ\x06", "Hadoop SequenceFile"},
    unread_format{"SQLite format 3\0"sv, "SQLite"},
    unread_format{"\x89HDF", "HDF5"},
    unread_format{"\xD0\xCF\x11\xE0", "Microsoft Office"},
    unread_format{"%PDF-", "PDF"},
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

} // namespace

bool has_binary_bytes(std::string_view bytes) {
    return std::ranges::any_of(bytes, [](char c) { return byte_of(c) < ' ' && !is_one_of(c, "\t\n\r\x1E"); });
}

std::optional<std::string> refusal_of_format(std::string_view start) {
    if (starts_hadoop_block(start))
        return "the input is in Hadoop's blocks of lz4 or snappy, which are not read; pipe it in: hadoop fs "
               "-text "
               "FILE | sluice validate SCHEMA";
    auto const* const found = std::ranges::find_if(unread_formats, [&](unread_format const& format) {
        return start.starts_with(format.magic) && (!format.is_word || has_binary_bytes(start));
    });
    if (found == unread_formats.end())
        return std::nullopt;
    if (found->command.empty())
        return fmt::format("the input is {} data, which is not read; convert it to JSON first", found->name);
    return fmt::format("the input is {} data; pipe it in: {} | sluice validate SCHEMA", found->name,
                       found->command);
}

bool may_become_unread_format(std::string_view start) {
    return (start.size() < hadoop_header_size && may_start_hadoop_block(start)) ||
           std::ranges::any_of(unread_formats, [&](unread_format const& format) {
               return format.magic.starts_with(start.substr(0, format.magic.size()));
           });
}

} // namespace sluice::detail
