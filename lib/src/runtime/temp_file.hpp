#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "runtime/resources.hpp"

namespace sluice::detail {

/// A private file without a name, which vanishes however the process ends. Its members throw `limit_error`.
class temp_file : boost::noncopyable {
public:
    explicit temp_file(run_resources const& resources);
    ~temp_file();

    /// Reserves `size` bytes of the file for the caller, and returns their offset.
    std::uint64_t reserve(std::uint64_t size) { return std::exchange(reserved_, reserved_ + size); }

    void write(std::uint64_t offset, std::string_view bytes) const;
    /// What was never written reads as zeros.
    void read(std::uint64_t offset, std::span<char> bytes) const;

private:
    [[noreturn]] void fail(std::string_view action) const;

    run_resources const& resources_;
    std::filesystem::path folder_;
    int descriptor_ = -1;
    std::uint64_t reserved_ = 0;
};

/// Bytes that are written once and then read once, in chunks of a file that others share. Each chunk starts
/// with the offset of the next, so the memory it takes does not grow.
class spool {
public:
    spool(temp_file& file, std::size_t chunk_size) : file_{&file}, chunk_size_{chunk_size} {}

    void write(std::string_view bytes) {
        if (bytes.size() < buffer_.size() - at_) {
            at_ += bytes.copy(buffer_.data() + at_, bytes.size());
            unread_ += bytes.size();
        } else {
            write_across_chunks(bytes);
        }
    }

    /// Ends the writing, and gives the buffer back until reading starts.
    void rewind();

    [[nodiscard]] bool is_empty() const { return unread_ == 0; }

    void read(std::span<char> bytes);
    char read_byte() {
        if (at_ == buffer_.size())
            load_chunk();
        --unread_;
        return buffer_[at_++];
    }

private:
    void write_across_chunks(std::string_view bytes);
    void store_chunk();
    void load_chunk();

    temp_file* file_;
    std::size_t chunk_size_;
    std::string buffer_;
    std::size_t at_ = 0;
    std::uint64_t first_chunk_ = 0;
    std::uint64_t chunk_ = 0;
    std::uint64_t unread_ = 0;
};

/// Appends seven bits a byte, and returns the new end.
inline char* put_varint(char* out, std::uint64_t value) {
    for (; value >= 0x80; value >>= 7U)
        *out++ = static_cast<char>(value | 0x80U);
    *out++ = static_cast<char>(value);
    return out;
}

inline constexpr std::size_t max_varint_size = 10;

template <class Source>
std::uint64_t read_varint(Source& in) {
    std::uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
        auto const byte = static_cast<unsigned char>(in.read_byte());
        value |= std::uint64_t{byte & 0x7FU} << shift;
        if (byte < 0x80 || shift == 63)
            return value;
    }
}

} // namespace sluice::detail
