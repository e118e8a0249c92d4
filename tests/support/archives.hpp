#pragma once
// Writes the kinds of zip and tar that the tools do not.

#include <cstdint>
#include <string>
#include <vector>

namespace testing {

constexpr std::size_t tar_block_size = 512;

/// The lowest `size` bytes, the least first.
std::string low_bytes(std::uint64_t value, unsigned size);

std::string crc_bytes(std::string const& text);
std::string raw_deflate(std::string const& text);

struct made_member {
    std::string name;
    std::string text;
    unsigned method = 0;
    std::string packed = text;
    unsigned flags = 0;
    unsigned descriptor_width = 0; ///< Of its sizes; 0 for no descriptor.
    bool has_signature = true;
    std::string extra = {};
    bool is_listed = true;
};

std::string make_zip(std::vector<made_member> const& members);

/// `size` is the field's twelve bytes.
std::string make_tar_entry(std::string const& name, char type, std::string const& size, std::string content);

/// The block with the checksum that makes it a tar header.
std::string with_tar_checksum(std::string block);

} // namespace testing
