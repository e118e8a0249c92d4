#pragma once
// The records of a zip archive, as PKWARE's APPNOTE.TXT lays them out.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sluice::detail {

[[noreturn]] void throw_corrupt_zip(std::string_view why);

std::uint32_t update_crc(std::uint32_t crc, std::string_view bytes);

/// What a local header, or an entry of the central directory, says about a member.
struct zip_entry {
    // The sizes of the two headers, without their fields of variable size.
    static constexpr std::size_t local_size = 30;
    static constexpr std::size_t central_size = 46;

    static zip_entry from_local_header(std::string_view record, std::uint64_t offset);
    static zip_entry from_central_header(std::string_view record);

    [[nodiscard]] bool is_encrypted() const { return (flags & 1U) != 0; }
    [[nodiscard]] bool has_lzma_end_mark() const { return (flags & 2U) != 0; }
    /// Whether the checksum and the sizes come after the data.
    [[nodiscard]] bool has_descriptor() const { return (flags & 8U) != 0; }
    /// The name in UTF-8. A name that is flagged as UTF-8 is taken as it is, even if malformed.
    [[nodiscard]] std::string decoded_name() const;

    std::string name = {};
    std::string unicode_name = {}; ///< From Info-ZIP's extra field.
    unsigned flags = 0;
    unsigned method = 0;
    std::uint32_t crc = 0;
    std::uint64_t compressed_size = 0;
    std::uint64_t size = 0;
    std::uint64_t offset = 0; ///< Of the local header.
    bool is_zip64 = false;
    bool is_symbolic_link = false; ///< Only the central directory tells.
};

/// A data descriptor has four forms: with or without a signature, with sizes of four or eight bytes.
struct zip_descriptor {
    static constexpr std::string_view signature = "PK\x07\x08";
    /// The longest form, and the "PK" of the record after it.
    static constexpr std::size_t look_ahead = 26;

    /// Finds the form under which these `look_ahead` bytes state the sizes that reading has found.
    static std::optional<zip_descriptor> match(std::string_view bytes, bool is_zip64,
                                               std::uint64_t compressed_size,
                                               std::optional<std::uint64_t> size);

    std::size_t length = 0;
    std::uint32_t crc = 0;
    std::uint64_t size = 0;
};

/// Sums up entries in any order, so that the directory can be compared with the members in constant memory.
class zip_digest {
public:
    void add(zip_entry const& entry);
    [[nodiscard]] std::uint64_t count() const { return count_; }
    [[nodiscard]] bool matches_directory(zip_digest const& directory) const;

private:
    std::uint64_t count_ = 0;
    std::uint64_t low_halves_ = 0;
    bool has_high_halves_ = false;
};

} // namespace sluice::detail
