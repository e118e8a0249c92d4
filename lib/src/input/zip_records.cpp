#include "input/zip_records.hpp"

#include <fmt/format.h>
#include <isa-l/crc.h>

#include "input/binary.hpp"
#include "input/converter.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

constexpr std::uint64_t low_half = 0xFFFFFFFF;

/// The fields from the flags to the sizes of the name and the extra field, which both headers have.
zip_entry read_common_fields(std::string_view fields) {
    return {.flags = static_cast<unsigned>(little_endian(fields, 0, 2)),
            .method = static_cast<unsigned>(little_endian(fields, 2, 2)),
            .crc = static_cast<std::uint32_t>(little_endian(fields, 8, 4)),
            .compressed_size = little_endian(fields, 12, 4),
            .size = little_endian(fields, 16, 4)};
}

void read_zip64_field(std::string_view field, bool is_local, zip_entry& entry) {
    entry.is_zip64 = true;
    bool const has_both_sizes = is_local && field.size() >= 16;
    for (std::uint64_t* number : {&entry.size, &entry.compressed_size, &entry.offset}) {
        if (*number == low_half && field.size() >= 8)
            *number = little_endian(take_front(field, 8), 0, 8);
        else if (has_both_sizes)
            take_front(field, 8);
    }
}

void read_extra_fields(std::string_view fields, bool is_local, zip_entry& entry) {
    while (fields.size() >= 4) {
        std::string_view const head = take_front(fields, 4);
        std::string_view const field = take_front(fields, little_endian(head, 2, 2));
        std::uint64_t const id = little_endian(head, 0, 2);
        if (id == 0x0001)
            read_zip64_field(field, is_local, entry);
        else if (id == 0x7075 && field.size() > 5 && little_endian(field, 1, 4) == update_crc(0, entry.name))
            entry.unicode_name = field.substr(5);
    }
}

} // namespace

void throw_corrupt_zip(std::string_view why) {
    throw data_error{fmt::format("the zip archive is corrupt: {}", why)};
}

std::uint32_t update_crc(std::uint32_t crc, std::string_view bytes) {
    return crc32_gzip_refl(crc, reinterpret_cast<unsigned char const*>(bytes.data()), bytes.size());
}

zip_entry zip_entry::from_local_header(std::string_view record, std::uint64_t offset) {
    zip_entry entry = read_common_fields(record.substr(6));
    entry.name = record.substr(local_size, little_endian(record, 26, 2));
    read_extra_fields(record.substr(local_size + entry.name.size()), true, entry);
    entry.offset = offset;
    return entry;
}

zip_entry zip_entry::from_central_header(std::string_view record) {
    zip_entry entry = read_common_fields(record.substr(8));
    entry.name = record.substr(central_size, little_endian(record, 28, 2));
    entry.offset = little_endian(record, 42, 4);
    bool const is_from_unix = record[5] == 3;
    entry.is_symbolic_link = is_from_unix && (little_endian(record, 40, 2) & 0170000U) == 0120000U;
    auto const extra = record.substr(central_size + entry.name.size(), little_endian(record, 30, 2));
    read_extra_fields(extra, false, entry);
    return entry;
}

std::string zip_entry::decoded_name() const {
    if (!unicode_name.empty())
        return unicode_name;
    // Linux and macOS write UTF-8 without the flag that says so.
    return (flags & 0x800U) != 0 || is_utf8(name) ? name : to_utf8(name, "cp437");
}

std::optional<zip_descriptor> zip_descriptor::match(std::string_view bytes, bool is_zip64,
                                                    std::uint64_t compressed_size,
                                                    std::optional<std::uint64_t> size) {
    for (std::size_t const at : {signature.size(), std::size_t{0}}) {
        if (at != 0 && !bytes.starts_with(signature))
            continue;
        // Java and Go widen the sizes without saying so in the header, and macOS lets them wrap.
        for (bool const is_wide : {is_zip64, !is_zip64}) {
            std::size_t const width = is_wide ? 8 : 4;
            std::uint64_t const mask = is_wide ? UINT64_MAX : low_half;
            std::uint64_t const stated_size = little_endian(bytes, at + 4 + width, width);
            std::size_t const length = at + 4 + 2 * width;
            if (little_endian(bytes, at + 4, width) == (compressed_size & mask) &&
                stated_size == (size.value_or(stated_size) & mask) && bytes.substr(length).starts_with("PK"))
                return zip_descriptor{length, static_cast<std::uint32_t>(little_endian(bytes, at, 4)),
                                      size.value_or(stated_size)};
        }
    }
    return std::nullopt;
}

void zip_digest::add(zip_entry const& entry) {
    ++count_;
    low_halves_ += std::hash<std::string>{}(fmt::format(
        "{} {} {} {} {} {} {}", entry.is_encrypted(), entry.method, entry.crc,
        entry.compressed_size & low_half, entry.size & low_half, entry.offset & low_half, entry.name));
    has_high_halves_ = has_high_halves_ || (entry.compressed_size | entry.size | entry.offset) > low_half;
}

bool zip_digest::matches_directory(zip_digest const& directory) const {
    // Past 4 GiB, macOS writes only the low halves.
    return count_ == directory.count_ && low_halves_ == directory.low_halves_ &&
           (has_high_halves_ || !directory.has_high_halves_);
}

} // namespace sluice::detail
