#include <new>

#include <zstd.h>
#include <zstd_errors.h>

#include "input/converter.hpp"

namespace sluice::detail {
namespace {

class zstd_converter final : public converter {
public:
    zstd_converter() {
        if (!context_)
            throw std::bad_alloc{};
    }

    void convert(std::string_view bytes, byte_sink& out) override {
        ZSTD_inBuffer input{bytes.data(), bytes.size(), 0};
        bool may_hold_output = false;
        while ((input.pos < input.size || may_hold_output) && out.wants_more()) {
            std::span<char> const room = out.prepare();
            ZSTD_outBuffer output{room.data(), room.size(), 0};
            std::size_t const status = ZSTD_decompressStream(context_.get(), &output, &input);
            out.commit(output.pos);
            if (ZSTD_getErrorCode(status) == ZSTD_error_frameParameter_windowTooLarge)
                throw decode_error{"the zstd stream needs a window of over 128 MiB; pipe it in: "
                                   "zstd -dc --long=31 FILE | sluice validate SCHEMA"};
            if (ZSTD_isError(status) != 0)
                throw decode_error{std::string{"the zstd stream is corrupt: "} + ZSTD_getErrorName(status)};
            inside_frame_ = status != 0;
            may_hold_output = inside_frame_ && output.pos == output.size;
        }
    }

    void finish(byte_sink& /*out*/) override {
        if (inside_frame_)
            throw decode_error{"the zstd stream is cut short"};
    }

private:
    std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
    bool inside_frame_ = true;
};

} // namespace

std::unique_ptr<converter> make_zstd_converter() {
    return std::make_unique<zstd_converter>();
}

} // namespace sluice::detail
