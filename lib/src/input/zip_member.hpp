#pragma once

#include "input/archive.hpp"
#include "input/decompressor.hpp"
#include "input/zip_records.hpp"

namespace sluice::detail {

/// Reads one zip member, from the end of its local header to the next record.
///
/// The data ends at the size in the header. A program that writes to a pipe puts the size after the data
/// instead. Then the data ends where its compression says, or else at a descriptor that has the right size.
class zip_member final : private byte_sink {
public:
    zip_member(zip_entry entry, archive_members& members);

    /// Moves past the bytes that it takes.
    void read(std::string_view& bytes);
    /// Bytes that were taken too early, and must be given again to whoever reads next.
    std::string give_back() { return std::exchange(window_, {}); }
    [[nodiscard]] bool has_ended() const { return state_ == state::ended; }
    [[nodiscard]] std::uint64_t memory() const { return decompressor_ ? decompressor_->memory() : 0; }
    /// Complete once the member has ended.
    [[nodiscard]] zip_entry const& entry() const { return entry_; }

private:
    enum class state { sized_data, delimited_data, searched_data, descriptor, ended };

    // The decompressor writes here, so that its output is counted and checksummed on its way to `members_`.
    std::span<char> prepare() override { return buffer_ = members_.prepare(); }
    void commit(std::size_t size) override;
    void write(std::string_view bytes) override;

    void choose_method();
    void refuse(std::string_view what, std::string_view command);
    void read_sized(std::string_view& bytes);
    void decompress_sized(std::string_view data);
    void read_delimited(std::string_view& bytes);
    void search_for_descriptor(std::string_view& bytes);
    void read_descriptor(std::string_view& bytes);
    void end_at(zip_descriptor const& descriptor, std::size_t at);
    void end();

    zip_entry entry_;
    archive_members& members_;
    state state_ = state::sized_data;
    std::unique_ptr<decompressor> decompressor_; ///< Null if the member is not compressed.
    bool is_readable_ = true;
    bool is_stream_whole_ = false;
    std::span<char> buffer_;
    std::string window_;
    std::uint64_t compressed_size_ = 0;
    std::uint64_t size_ = 0;
    std::uint32_t crc_ = 0;
};

} // namespace sluice::detail
