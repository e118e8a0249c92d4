#include "input/signature.hpp"

#include <algorithm>
#include <array>

#include "input/file_names.hpp"
#include "input/tar_header.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

using namespace std::string_view_literals;

struct magic_number {
    std::string_view bytes; ///< `?` stands for any byte.
    stream_start meaning;

    /// Whether it agrees with `start` as far as both go.
    [[nodiscard]] bool fits(std::string_view start) const {
        for (std::size_t i = 0; i < std::min(start.size(), bytes.size()); ++i)
            if (bytes[i] != '?' && bytes[i] != start[i])
                return false;
        return true;
    }
};

constexpr std::array magic_numbers{
    magic_number{"\x1F\x8B", {stream_format::gzip}},
    magic_number{"\x28\xB5\x2F\xFD", {stream_format::zstd_or_lz4}},
    magic_number{"\x04\x22\x4D\x18", {stream_format::zstd_or_lz4}},
    magic_number{"\x02\x21\x4C\x18", {stream_format::zstd_or_lz4}},
    magic_number{"?\x2A\x4D\x18", {stream_format::zstd_or_lz4}}, // The skippable frame of both.
    magic_number{"\xFD\x37zXZ", {stream_format::xz}},
    magic_number{"BZh?1AY", {stream_format::bzip2}},
    magic_number{"BZh?\x17\x72\x45", {stream_format::bzip2}}, // Empty.
    magic_number{"PK\x03\x04", {stream_format::zip}},
    magic_number{"PK\x05\x06", {stream_format::zip}}, // Empty.
    magic_number{"PK\x06\x06", {stream_format::zip}},
    magic_number{"PK\x07\x08", {stream_format::zip}}, // Written to be split.
    magic_number{"PK00PK\x03\x04", {stream_format::zip}},
    magic_number{"7z\xBC\xAF\x27\x1C", {stream_format::seven_zip}},
    magic_number{"Rar!\x1A\x07", {stream_format::rar}},
    magic_number{"\xFF\xFE\0\0"sv, {.encoding = "UTF-32LE"}},
    magic_number{"\0\0\xFE\xFF"sv, {.encoding = "UTF-32BE"}},
    magic_number{"\xFF\xFE", {.encoding = "UTF-16LE"}},
    magic_number{"\xFE\xFF", {.encoding = "UTF-16BE"}},
    magic_number{byte_order_mark, {.encoding = "UTF-8", .mark_size = byte_order_mark.size()}},
    // JSON starts with an ASCII character, so its zero bytes give the encoding away.
    magic_number{"\0\0\0?"sv, {.encoding = "UTF-32BE"}},
    magic_number{"?\0\0\0"sv, {.encoding = "UTF-32LE"}},
    magic_number{"\0?"sv, {.encoding = "UTF-16BE"}},
    magic_number{"?\0"sv, {.encoding = "UTF-16LE"}},
};

/// Whether the bytes look more like the start of a tar header than like JSON. More bytes never turn a no into
/// a yes, so the answer does not depend on how a stream is cut.
bool may_be_tar(std::string_view start) {
    std::string_view const field = start.substr(0, tar_header::name_size);
    std::string_view const name = field.substr(0, field.find('\0'));
    return name.find_first_of("{[\" ") != 0 && !name.starts_with(byte_order_mark) &&
           name.find_first_of("\n\r\t\x1E") == std::string_view::npos &&
           field.find_first_not_of('\0', name.size()) == std::string_view::npos &&
           tar_header::may_start_with(start);
}

/// A tar whose first name starts like JSON shows only by its checksum, so zeros are worth waiting on.
bool has_padded_name(std::string_view start) {
    return start.substr(0, tar_header::name_size).find("\0\0\0\0"sv) != std::string_view::npos;
}

} // namespace

stream_start identify(std::string_view start) {
    bool const has_zero = start.find('\0') != std::string_view::npos;
    if (!has_zero && (start.starts_with('{') || start.starts_with('[')) && start.substr(1, 1) != "*")
        return {}; // Spares each small message the search below.
    auto const found = std::ranges::find_if(magic_numbers, [&](magic_number const& magic) {
        return start.size() >= magic.bytes.size() && magic.fits(start);
    });
    stream_start const meaning = found != magic_numbers.end() ? found->meaning : stream_start{};
    if (meaning.format == stream_format::text && has_zero &&
        (tar_header::is_whole_in(start) || (may_be_tar(start) && tar_header::is_damaged_in(start))))
        return {stream_format::tar};
    return meaning;
}

std::optional<stream_start> identify_early(std::string_view start) {
    auto const found =
        std::ranges::find_if(magic_numbers, [&](magic_number const& magic) { return magic.fits(start); });
    if (found != magic_numbers.end() && start.size() < found->bytes.size())
        return std::nullopt;
    stream_start const meaning = identify(start);
    bool const is_open =
        meaning.format == stream_format::tar
            ? start.size() < tar_header::telling_size
            : meaning.format == stream_format::text && (may_be_tar(start) || has_padded_name(start));
    if (is_open)
        return std::nullopt;
    return meaning;
}

std::string_view source_encoding(stream_start const& text, std::string_view named) {
    std::string_view const encoding = text.encoding.empty() ? named : text.encoding;
    bool const is_utf8 = equals_in_any_case(encoding, "utf-8") || equals_in_any_case(encoding, "utf8");
    return is_utf8 ? std::string_view{} : encoding;
}

std::optional<std::size_t> plain_text_start(std::string_view start, std::string const& encoding) {
    stream_start const found = identify(start.substr(0, signature_size));
    if (found.format != stream_format::text || !source_encoding(found, encoding).empty())
        return std::nullopt;
    return found.mark_size;
}

} // namespace sluice::detail
