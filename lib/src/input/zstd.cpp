#include <bit>
#include <new>

#include <zstd.h>
#include <zstd_errors.h>

#include "input/decompressor.hpp"

namespace sluice::detail {
namespace {

class zstd_decompressor final : public decompressor {
public:
    zstd_decompressor() {
        if (!context_)
            throw std::bad_alloc{};
        ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, std::countr_zero(max_window_size));
    }

    bool decompress(std::string_view& bytes, byte_sink& out) override {
        ZSTD_outBuffer output{};
        do {
            std::span<char> const buffer = out.prepare();
            ZSTD_inBuffer input{bytes.data(), bytes.size(), 0};
            output = {buffer.data(), buffer.size(), 0};
            std::size_t const status = ZSTD_decompressStream(context_.get(), &output, &input);
            bytes.remove_prefix(input.pos);
            written_ += output.pos;
            out.commit(output.pos);
            if (ZSTD_getErrorCode(status) == ZSTD_error_frameParameter_windowTooLarge)
                throw format_error{"the zstd stream needs a window of over 128 MiB; pipe it in: "
                                   "zstd -dc --long=31 FILE | sluice validate SCHEMA"};
            if (ZSTD_isError(status) != 0)
                throw format_error{std::string{"the zstd stream is corrupt: "} + ZSTD_getErrorName(status)};
            if (status == 0)
                return true;
        } while (output.pos == output.size);
        return false;
    }

    bool restart() override { return true; }
    [[nodiscard]] std::uint64_t memory() const override {
        return std::min<std::uint64_t>(ZSTD_sizeof_DCtx(context_.get()), written_);
    }

private:
    std::uint64_t written_ = 0;
    std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

} // namespace

std::unique_ptr<decompressor> make_zstd_decompressor() {
    return std::make_unique<zstd_decompressor>();
}

} // namespace sluice::detail
