#include <algorithm>
#include <cstdint>

#include <isa-l/igzip_lib.h>

#include "input/converter.hpp"

namespace sluice::detail {
namespace {

/// Reads a member's header (RFC 1952) a byte at a time,
/// so that it may be cut anywhere and a bad one is named.
class member_header {
public:
    [[nodiscard]] bool is_complete() const { return field_ == done; }
    [[nodiscard]] bool is_untouched() const { return field_ == fixed && taken_ == 0; }

    void take(unsigned char byte) {
        ++taken_;
        switch (field_) {
        case fixed:
            if ((taken_ == 1 && byte != 0x1F) || (taken_ == 2 && byte != 0x8B) || (taken_ == 3 && byte != 8))
                throw decode_error{"the gzip stream is corrupt: a member does not start with a gzip header"};
            flags_ = taken_ == 4 ? byte : flags_;
            return end_field_if(taken_ == 10);
        case extra:
            extra_size_ |= taken_ <= 2 ? unsigned{byte} << (8 * (taken_ - 1)) : 0;
            return end_field_if(taken_ == 2 + extra_size_);
        case checksum: return end_field_if(taken_ == 2);
        default: return end_field_if(byte == 0);
        }
    }

private:
    enum field : unsigned { fixed, extra, name, comment, checksum, done };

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
};

class gzip_converter final : public converter {
public:
    gzip_converter() { begin_member(); }

    void convert(std::string_view bytes, byte_sink& out) override {
        while (!bytes.empty() && out.wants_more()) {
            if (header_.is_complete()) {
                inflate(bytes, out);
                continue;
            }
            // Archivers pad the last member with zeros.
            if (!header_.is_untouched() || bytes.front() != '\0')
                header_.take(static_cast<unsigned char>(bytes.front()));
            bytes.remove_prefix(1);
        }
    }

    void finish(byte_sink& /*out*/) override {
        if (!header_.is_untouched())
            throw decode_error{"the gzip stream is cut short"};
    }

private:
    void begin_member() {
        header_ = {};
        isal_inflate_init(&state_);
        state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
    }

    void inflate(std::string_view& bytes, byte_sink& out) {
        // NOLINTNEXTLINE(*-const-cast): ISA-L only reads its input.
        state_.next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(bytes.data()));
        auto const offered = static_cast<std::uint32_t>(std::min<std::size_t>(bytes.size(), 1U << 30U));
        state_.avail_in = offered;
        do {
            std::span<char> const room = out.prepare();
            state_.next_out = reinterpret_cast<std::uint8_t*>(room.data());
            state_.avail_out = static_cast<std::uint32_t>(room.size());
            int const status = isal_inflate(&state_);
            out.commit(room.size() - std::min<std::size_t>(state_.avail_out, room.size()));
            if (status == ISAL_INCORRECT_CHECKSUM)
                throw decode_error{"the gzip stream is corrupt: its checksum does not match"};
            if (status != ISAL_DECOMP_OK)
                throw decode_error{"the gzip stream is corrupt"};
        } while (state_.avail_out == 0 && state_.block_state != ISAL_BLOCK_FINISH && out.wants_more());
        bytes.remove_prefix(offered - state_.avail_in);
        if (state_.block_state == ISAL_BLOCK_FINISH)
            begin_member();
    }

    member_header header_;
    inflate_state state_{};
};

} // namespace

std::unique_ptr<converter> make_gzip_converter() {
    return std::make_unique<gzip_converter>();
}

} // namespace sluice::detail
