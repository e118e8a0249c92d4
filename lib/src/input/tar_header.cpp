#include "input/tar_header.hpp"

#include "input/binary.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t tar_checksum_at = 148;
constexpr std::size_t tar_magic_at = 257;
constexpr std::string_view posix_tar_magic{"ustar\0", 6};
constexpr std::string_view gnu_tar_magic{"ustar  \0", 8};

} // namespace

bool tar_header::is_whole_in(std::string_view start) {
    return start.size() >= block_size && tar_header{start}.has_right_checksum();
}

bool tar_header::is_damaged_in(std::string_view start) {
    if (start.size() > tar_magic_at) {
        std::string_view const magic = start.substr(tar_magic_at);
        if (magic.starts_with(posix_tar_magic) || magic.starts_with(gnu_tar_magic))
            return true;
    }
    // No JSON has so many zero bytes in a row, even in UTF-32.
    constexpr std::size_t telling_zeros = 7;
    std::string_view const name = start.substr(0, name_size);
    std::size_t const end = name.find('\0');
    if (end != std::string_view::npos && name.size() - end >= telling_zeros)
        return true;
    return start.size() >= telling_size && start[name_size + 6] != '\0' && start[name_size + 5] != '\0' &&
           start[name_size + 7] == '\0';
}

bool tar_header::may_start_with(std::string_view start) {
    constexpr std::string_view octal{"01234567 \0", 10};
    return start.size() <= name_size ||
           start.substr(name_size, 8).find_first_not_of(octal) == std::string_view::npos;
}

bool tar_header::has_right_checksum() const {
    std::uint64_t sum = 0;
    std::uint64_t high_bytes = 0;
    for (std::size_t i = 0; i < block_size; ++i) {
        unsigned const byte = i >= tar_checksum_at && i < tar_checksum_at + 8 ? 0x20U : byte_of(block_[i]);
        sum += byte;
        high_bytes += byte >> 7U;
    }
    // Some old programs added the bytes as signed.
    std::optional<std::uint64_t> const stated = number(tar_checksum_at, 8);
    return stated == sum || stated == sum - 256 * high_bytes;
}

std::string tar_header::name() const {
    std::string const last{text(0, name_size)};
    std::string const prefix{block_.substr(tar_magic_at).starts_with(posix_tar_magic) ? text(345, 155) : ""};
    return prefix.empty() ? last : prefix + '/' + last;
}

std::string_view tar_header::text(std::size_t at, std::size_t size) const {
    std::string_view const field = block_.substr(at, size);
    return field.substr(0, field.find('\0'));
}

std::optional<std::uint64_t> tar_header::number(std::size_t at, std::size_t size) const {
    std::uint64_t value = 0;
    if (byte_of(block_[at]) == 0x80) { // GNU's base 256, for sizes from 8 GiB.
        for (char const digit : block_.substr(at + 1, size - 1)) {
            if (value >> 55U != 0)
                return std::nullopt;
            value = value << 8U | byte_of(digit);
        }
        return value;
    }
    std::string_view digits = text(at, size);
    take_front(digits, digits.find_first_not_of(' '));
    for (char const digit : digits.substr(0, digits.find(' '))) {
        if (digit < '0' || digit > '7')
            return std::nullopt;
        value = value * 8 + static_cast<unsigned>(digit - '0');
    }
    return value;
}

} // namespace sluice::detail
