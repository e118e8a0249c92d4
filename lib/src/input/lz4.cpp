#include <new>
#include <vector>

#include <lz4.h>
#include <lz4frame.h>

#include "input/binary.hpp"
#include "input/decompressor.hpp"

namespace sluice::detail {
namespace {

class lz4_decompressor final : public decompressor {
public:
    lz4_decompressor() {
        if (LZ4F_isError(LZ4F_createDecompressionContext(&context_, LZ4F_VERSION)) != 0)
            throw std::bad_alloc{};
    }
    ~lz4_decompressor() override { LZ4F_freeDecompressionContext(context_); }

    bool decompress(std::string_view& bytes, byte_sink& out) override {
        bool is_full = false;
        do {
            std::span<char> const buffer = out.prepare();
            std::size_t written = buffer.size();
            std::size_t taken = bytes.size();
            std::size_t const status =
                LZ4F_decompress(context_, buffer.data(), &written, bytes.data(), &taken, nullptr);
            bytes.remove_prefix(taken);
            passed_ += taken + written;
            out.commit(written);
            if (LZ4F_isError(status) != 0)
                throw format_error{std::string{"the lz4 stream is corrupt: "} + LZ4F_getErrorName(status)};
            if (status == 0)
                return true;
            is_full = written == buffer.size();
        } while (is_full);
        return false;
    }

    bool restart() override { return true; }
    /// It holds a block of up to 4 MiB twice: packed, and as text.
    [[nodiscard]] std::uint64_t memory() const override {
        return std::min<std::uint64_t>(passed_, 8U << 20U);
    }

private:
    std::uint64_t passed_ = 0; ///< The bytes that have gone in and come out.
    LZ4F_dctx* context_ = nullptr;
};

/// What `lz4 -l` writes: a magic number, then blocks with their sizes, up to the end or another magic number.
class legacy_lz4_decompressor final : public decompressor {
public:
    bool decompress(std::string_view& bytes, byte_sink& out) override {
        if (!fill_record(magic_, 4, bytes) || !fill_record(block_, 4, bytes))
            return false;
        std::uint64_t const size = little_endian(block_, 0, 4);
        if (size > LZ4_COMPRESSBOUND(text_size))
            return true;
        if (!fill_record(block_, 4 + size, bytes))
            return false;
        // No byte of a block gives more than 255.
        text_.resize(std::max(text_.size(), std::min<std::size_t>(size * 255, text_size)));
        int const written = LZ4_decompress_safe(block_.data() + 4, text_.data(), static_cast<int>(size),
                                                static_cast<int>(text_.size()));
        if (written < 0 || size == 0)
            throw format_error{"the lz4 stream is corrupt"};
        block_.clear();
        out.write({text_.data(), static_cast<std::size_t>(written)});
        return false;
    }

    [[nodiscard]] std::string excess() const override { return block_; }
    [[nodiscard]] bool may_end() const override { return block_.empty(); }
    [[nodiscard]] std::uint64_t memory() const override { return block_.capacity() + text_.capacity(); }

private:
    static constexpr unsigned text_size = 8U << 20U;

    std::string magic_;
    std::string block_;
    std::vector<char> text_;
};

} // namespace

std::unique_ptr<decompressor> make_lz4_decompressor() {
    return std::make_unique<lz4_decompressor>();
}

std::unique_ptr<decompressor> make_legacy_lz4_decompressor() {
    return std::make_unique<legacy_lz4_decompressor>();
}

} // namespace sluice::detail
