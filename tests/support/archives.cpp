#include "support/archives.hpp"

#include <boost/beast/zlib/deflate_stream.hpp>
#include <boost/crc.hpp>
#include <fmt/format.h>

namespace testing {

std::string crc_bytes(std::string const& text) {
    boost::crc_32_type crc;
    crc.process_bytes(text.data(), text.size());
    return low_bytes(crc.checksum(), 4);
}

std::string low_bytes(std::uint64_t value, unsigned size) {
    std::string bytes;
    for (; size > 0; --size, value >>= 8U)
        bytes += static_cast<char>(value);
    return bytes;
}

std::string raw_deflate(std::string const& text) {
    namespace zlib = boost::beast::zlib;
    std::string packed(zlib::deflate_upper_bound(text.size()), '\0');
    zlib::z_params stream{text.data(), text.size(), 0, packed.data(), packed.size(), 0};
    boost::beast::error_code end_of_stream;
    zlib::deflate_stream{}.write(stream, zlib::Flush::finish, end_of_stream);
    return packed.substr(0, stream.total_out);
}

std::string make_zip(std::vector<made_member> const& members) {
    std::string body;
    std::string directory;
    unsigned count = 0;
    for (made_member const& m : members) {
        unsigned const width = m.descriptor_width;
        std::string const crc = crc_bytes(m.text);
        auto const sums = [&](unsigned size) {
            return crc + low_bytes(m.packed.size(), size) + low_bytes(m.text.size(), size);
        };
        std::string const start = low_bytes(20, 2) + low_bytes(m.flags | (width != 0 ? 8U : 0U), 2) +
                                  low_bytes(m.method, 2) + low_bytes(0, 4);
        std::string const sizes = low_bytes(m.name.size(), 2) + low_bytes(m.extra.size(), 2);
        if (m.is_listed) {
            ++count;
            directory += "PK\x01\x02" + low_bytes(20, 2) + start + sums(4) + sizes + low_bytes(0, 10) +
                         low_bytes(body.size(), 4) + m.name + m.extra;
        }
        body += "PK\x03\x04" + start + (width != 0 ? low_bytes(0, 12) : sums(4)) + sizes + m.name + m.extra +
                m.packed;
        if (width != 0)
            body += (m.has_signature ? "PK\x07\x08" : "") + sums(width);
    }
    return body + directory + "PK\x05\x06" + low_bytes(0, 4) + low_bytes(count, 2) + low_bytes(count, 2) +
           low_bytes(directory.size(), 4) + low_bytes(body.size(), 4) + low_bytes(0, 2);
}

std::string make_tar_entry(std::string const& name, char type, std::string const& size, std::string content) {
    std::string block(tar_block_size, '\0');
    block.replace(0, name.size(), name).replace(124, 12, size)[156] = type;
    content.resize((content.size() + tar_block_size - 1) / tar_block_size * tar_block_size);
    return with_tar_checksum(block) + content;
}

std::string with_tar_checksum(std::string block) {
    constexpr std::size_t checksum_offset = 148;
    block.replace(checksum_offset, 8, 8, ' ');
    unsigned sum = 0;
    for (char const byte : block)
        sum += static_cast<unsigned char>(byte);
    return block.replace(checksum_offset, 7, fmt::format("{:06o}", sum) + '\0');
}

} // namespace testing
