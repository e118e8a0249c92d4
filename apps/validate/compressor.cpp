#include "validate/compressor.hpp"

#include <array>
#include <stdexcept>

#include <boost/algorithm/string/predicate.hpp>
#include <isa-l/igzip_lib.h>
#include <zstd.h>

namespace sluice::app {
namespace {

using packed_block = std::array<char, 64U << 10U>;

class gzip_compressor final : public compressor {
public:
    gzip_compressor() {
        isal_deflate_init(&stream_);
        stream_.gzip_flag = IGZIP_GZIP;
        stream_.level = 2;
        stream_.level_buf = tables_.data();
        stream_.level_buf_size = ISAL_DEF_LVL2_DEFAULT;
    }

    void compress(std::string_view text, flush how, std::string& out) override {
        constexpr std::size_t max_piece_size = 1U << 30U; // ISA-L counts in 32 bits.
        for (; text.size() > max_piece_size; text.remove_prefix(max_piece_size))
            compress(text.substr(0, max_piece_size), flush::none, out);
        // NOLINTNEXTLINE(*-const-cast): ISA-L only reads its input.
        stream_.next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(text.data()));
        stream_.avail_in = static_cast<std::uint32_t>(text.size());
        stream_.flush = how == flush::so_far ? SYNC_FLUSH : NO_FLUSH;
        stream_.end_of_stream = how == flush::end ? 1 : 0;
        do {
            stream_.next_out = reinterpret_cast<std::uint8_t*>(block_.data());
            stream_.avail_out = static_cast<std::uint32_t>(block_.size());
            if (isal_deflate(&stream_) != COMP_OK)
                throw std::runtime_error{"cannot compress the output with gzip"};
            out.append(block_.data(), block_.size() - stream_.avail_out);
        } while (how == flush::end ? stream_.internal_state.state != ZSTATE_END
                                   : stream_.avail_in != 0 || stream_.avail_out == 0);
    }

private:
    isal_zstream stream_{};
    alignas(16) std::array<std::uint8_t, ISAL_DEF_LVL2_DEFAULT> tables_{};
    packed_block block_{};
};

class zstd_compressor final : public compressor {
public:
    zstd_compressor() {
        if (!context_)
            throw std::bad_alloc{};
        ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_checksumFlag, 1);
    }

    void compress(std::string_view text, flush how, std::string& out) override {
        ZSTD_EndDirective const directive = how == flush::none     ? ZSTD_e_continue
                                            : how == flush::so_far ? ZSTD_e_flush
                                                                   : ZSTD_e_end;
        ZSTD_inBuffer input{text.data(), text.size(), 0};
        std::size_t unflushed = 0;
        do {
            ZSTD_outBuffer output{block_.data(), block_.size(), 0};
            unflushed = ZSTD_compressStream2(context_.get(), &output, &input, directive);
            if (ZSTD_isError(unflushed) != 0)
                throw std::runtime_error{std::string{"cannot compress the output: "} +
                                         ZSTD_getErrorName(unflushed)};
            out.append(block_.data(), output.pos);
        } while (how == flush::none ? input.pos != input.size : unflushed != 0);
    }

private:
    std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context_{ZSTD_createCCtx(), ZSTD_freeCCtx};
    packed_block block_{};
};

} // namespace

std::unique_ptr<compressor> compressor::named_by(std::string const& path) {
    if (boost::algorithm::iends_with(path, ".gz"))
        return std::make_unique<gzip_compressor>();
    if (boost::algorithm::iends_with(path, ".zst"))
        return std::make_unique<zstd_compressor>();
    return nullptr;
}

} // namespace sluice::app
