#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

namespace sluice::app {

/// Whether `bytes`, which start at `offset` in a body, show that it may be compressed or an archive.
///
/// It knows no signatures, only plain JSON. A tar starts with a file's name, which may look like anything,
/// but its first block has zero bytes.
inline bool may_be_packed(std::string_view bytes, std::uint64_t offset) {
    constexpr std::uint64_t tar_block_size = 512;
    constexpr std::string_view separators = "\t\n\r\x1E";
    constexpr std::string_view json_starts = " {[\"-0123456789tfn";
    auto const is_separator = [&](char c) { return separators.find(c) != std::string_view::npos; };
    if (bytes.empty() || offset >= tar_block_size)
        return false;
    if (offset == 0 && !is_separator(bytes[0]) && json_starts.find(bytes[0]) == std::string_view::npos)
        return true;
    return std::ranges::any_of(bytes.substr(0, tar_block_size - offset), [&](char c) {
        return static_cast<unsigned char>(c) < ' ' && !is_separator(c);
    });
}

} // namespace sluice::app
