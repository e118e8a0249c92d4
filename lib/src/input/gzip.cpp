#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

#include "input/binary.hpp"
#include "input/decompressor.hpp"

namespace sluice::detail {
namespace {

/// Reads a member's header (RFC 1952) a byte at a time, so that it may be cut anywhere.
class member_header {
public:
    [[nodiscard]] bool is_complete() const { return field_ == done; }

    void take(unsigned char byte) {
        ++taken_;
        if (field_ != checksum)
            crc_ = crc32_gzip_refl(crc_, &byte, 1);
        switch (field_) {
        case fixed:
            if ((taken_ == 1 && byte != 0x1F) || (taken_ == 2 && byte != 0x8B) || (taken_ == 3 && byte != 8))
                throw data_error{"the gzip stream is corrupt: a member does not start with a gzip header"};
            flags_ = taken_ == 4 ? byte : flags_;
            if ((flags_ & reserved_flags) != 0)
                throw data_error{"the gzip stream is corrupt: its header has a reserved flag set"};
            return end_field_if(taken_ == 10);
        case extra:
            extra_size_ |= taken_ <= 2 ? unsigned{byte} << (8 * (taken_ - 1)) : 0;
            return end_field_if(taken_ == 2 + extra_size_);
        case checksum:
            if (byte != (crc_ >> (8 * (taken_ - 1)) & 0xFFU))
                throw data_error{"the gzip stream is corrupt: its header's checksum does not match"};
            return end_field_if(taken_ == 2);
        default: return end_field_if(byte == 0);
        }
    }

private:
    enum field : unsigned { fixed, extra, name, comment, checksum, done };
    /// These flags may announce fields that would be taken for data.
    static constexpr unsigned reserved_flags = 0xE0;

    void end_field_if(bool has_ended) {
        if (!has_ended)
            return;
        taken_ = 0;
        do
            ++field_;
        while (field_ != done && (flags_ & (field_ == checksum ? 2U : 2U << field_)) == 0);
    }

    unsigned field_ = fixed;
    unsigned flags_ = 0;
    std::uint64_t taken_ = 0;
    unsigned extra_size_ = 0;
    std::uint32_t crc_ = 0;
};

class inflater final : public decompressor {
public:
    // NOLINTNEXTLINE(*-member-init): ISA-L sets what it needs of its 85 KB, once for each small member.
    explicit inflater(bool is_gzip) : is_gzip_{is_gzip} {
        isal_inflate_init(&state_);
        state_.crc_flag = is_gzip ? ISAL_GZIP_NO_HDR_VER : ISAL_DEFLATE;
    }

    bool decompress(std::string_view& bytes, byte_sink& out) override {
        while (is_gzip_ && !header_.is_complete() && !bytes.empty())
            header_.take(byte_of(take_front(bytes, 1).front()));
        if (bytes.empty())
            return false;
        // NOLINTNEXTLINE(*-const-cast): ISA-L only reads its input.
        state_.next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(bytes.data()));
        std::uint32_t const offered = state_.avail_in = clamped_size(bytes.size());
        do {
            std::span<char> const buffer = out.prepare();
            state_.next_out = reinterpret_cast<std::uint8_t*>(buffer.data());
            std::uint32_t const size = state_.avail_out = clamped_size(buffer.size());
            int const status = isal_inflate(&state_);
            out.commit(size - std::min(state_.avail_out, size));
            if (status == ISAL_INCORRECT_CHECKSUM)
                throw data_error{"the gzip stream is corrupt: its checksum does not match"};
            if (status != ISAL_DECOMP_OK)
                throw data_error{is_gzip_ ? "the gzip stream is corrupt" : "the Deflate stream is corrupt"};
        } while (state_.avail_out == 0 && state_.block_state != ISAL_BLOCK_FINISH);
        bytes.remove_prefix(offered - state_.avail_in);
        return state_.block_state == ISAL_BLOCK_FINISH;
    }

    /// ISA-L reads up to eight bytes ahead, which stay in its bit buffer.
    [[nodiscard]] std::string excess() const override {
        std::string bytes;
        for (int bit = state_.read_in_length % 8; bit + 8 <= state_.read_in_length; bit += 8)
            bytes += static_cast<char>(state_.read_in >> static_cast<unsigned>(bit));
        return bytes;
    }

private:
    bool is_gzip_;
    member_header header_;
    inflate_state state_;
};

} // namespace

std::unique_ptr<decompressor> make_inflater(bool is_gzip) {
    return std::make_unique<inflater>(is_gzip);
}

} // namespace sluice::detail
