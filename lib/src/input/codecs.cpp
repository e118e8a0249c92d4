// Adapts libbz2, libzstd, liblz4 and liblzma to `decompressor`. Deflate is in gzip.cpp.

#include <bit>
#include <new>
#include <vector>

#include <bzlib.h>
#include <fmt/format.h>
#include <lz4.h>
#include <lz4frame.h>
#include <lzma.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "input/binary.hpp"
#include "input/decompressor.hpp"

namespace sluice::detail {
namespace {

/// Calls a library's streaming function until the stream ends or the input is used up.
class streaming_decompressor : public decompressor {
public:
    bool decompress(std::string_view& bytes, byte_sink& out) final {
        while (true) {
            std::span<char> const buffer = out.prepare();
            progress const done = call_library(bytes, buffer);
            bytes.remove_prefix(done.taken);
            out.commit(done.written); // The text ahead of an error is still checked.
            if (!done.error.empty())
                throw data_error{done.error};
            if (done.has_ended || done.written < clamped_size(buffer.size()))
                return done.has_ended;
        }
    }

protected:
    struct progress {
        std::size_t taken;
        std::size_t written;
        bool has_ended;
        std::string error = {};
    };

    virtual progress call_library(std::string_view bytes, std::span<char> buffer) = 0;
};

class bzip2_decompressor final : public streaming_decompressor {
public:
    bzip2_decompressor() {
        if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK)
            throw std::bad_alloc{};
    }
    ~bzip2_decompressor() override { BZ2_bzDecompressEnd(&stream_); }

    /// A few bytes can fill a whole block, which takes four bytes for each of its 900,000.
    [[nodiscard]] std::uint64_t memory() const override { return 3'700'000; }

private:
    progress call_library(std::string_view bytes, std::span<char> buffer) override {
        stream_.next_in = const_cast<char*>(bytes.data()); // NOLINT(*-const-cast): libbz2 only reads it.
        stream_.next_out = buffer.data();
        std::uint32_t const offered = stream_.avail_in = clamped_size(bytes.size());
        std::uint32_t const room = stream_.avail_out = clamped_size(buffer.size());
        int const status = BZ2_bzDecompress(&stream_);
        if (status == BZ_MEM_ERROR)
            throw std::bad_alloc{};
        progress done{offered - stream_.avail_in, room - stream_.avail_out, status == BZ_STREAM_END};
        if (status == BZ_DATA_ERROR_MAGIC)
            done.error = "the bzip2 stream is corrupt: a part does not start with a bzip2 header";
        else if (status != BZ_OK && !done.has_ended)
            done.error = "the bzip2 stream is corrupt";
        return done;
    }

    bz_stream stream_{};
};

class zstd_decompressor final : public streaming_decompressor {
public:
    zstd_decompressor() {
        if (!context_)
            throw std::bad_alloc{};
        ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, std::countr_zero(max_window_size));
    }

    bool restart() override { return true; }
    [[nodiscard]] std::uint64_t memory() const override {
        return std::min<std::uint64_t>(ZSTD_sizeof_DCtx(context_.get()), written_);
    }

private:
    progress call_library(std::string_view bytes, std::span<char> buffer) override {
        ZSTD_inBuffer input{bytes.data(), bytes.size(), 0};
        ZSTD_outBuffer output{buffer.data(), buffer.size(), 0};
        std::size_t const status = ZSTD_decompressStream(context_.get(), &output, &input);
        written_ += output.pos;
        progress done{input.pos, output.pos, status == 0};
        if (ZSTD_getErrorCode(status) == ZSTD_error_frameParameter_windowTooLarge)
            done.error = "the zstd stream needs a window of over 128 MiB; pipe it in: "
                         "zstd -dc --long=31 FILE | sluice validate SCHEMA";
        else if (ZSTD_isError(status) != 0)
            done.error = fmt::format("the zstd stream is corrupt: {}", ZSTD_getErrorName(status));
        return done;
    }

    std::uint64_t written_ = 0;
    std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

class lz4_decompressor final : public streaming_decompressor {
public:
    lz4_decompressor() {
        if (LZ4F_isError(LZ4F_createDecompressionContext(&context_, LZ4F_VERSION)) != 0)
            throw std::bad_alloc{};
    }
    ~lz4_decompressor() override { LZ4F_freeDecompressionContext(context_); }

    bool restart() override { return true; }
    /// The library holds a block of up to 4 MiB twice: compressed, and as text.
    [[nodiscard]] std::uint64_t memory() const override { return std::min(passed_, std::uint64_t{8} << 20U); }

private:
    progress call_library(std::string_view bytes, std::span<char> buffer) override {
        std::size_t taken = bytes.size();
        std::size_t written = buffer.size();
        auto const status = LZ4F_decompress(context_, buffer.data(), &written, bytes.data(), &taken, nullptr);
        passed_ += taken + written;
        progress done{taken, written, status == 0};
        if (LZ4F_isError(status) != 0)
            done.error = fmt::format("the lz4 stream is corrupt: {}", LZ4F_getErrorName(status));
        return done;
    }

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
            throw data_error{"the lz4 stream is corrupt"};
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

class lzma_decompressor final : public streaming_decompressor {
public:
    explicit lzma_decompressor(bool is_xz) : is_xz_{is_xz} {
        // The decoder's own tables come on top of the window.
        constexpr std::uint64_t max_memory = max_window_size + (1U << 20U);
        lzma_ret const status =
            is_xz ? lzma_stream_decoder(&stream_, max_memory, 0) : lzma_alone_decoder(&stream_, max_memory);
        if (status != LZMA_OK)
            throw std::bad_alloc{};
    }
    ~lzma_decompressor() override { lzma_end(&stream_); }

    [[nodiscard]] std::uint64_t memory() const override {
        return std::min(lzma_memusage(&stream_), stream_.total_out);
    }

private:
    progress call_library(std::string_view bytes, std::span<char> buffer) override {
        stream_.next_in = reinterpret_cast<std::uint8_t const*>(bytes.data());
        stream_.avail_in = bytes.size();
        stream_.next_out = reinterpret_cast<std::uint8_t*>(buffer.data());
        stream_.avail_out = buffer.size();
        lzma_ret const status = lzma_code(&stream_, LZMA_RUN);
        return {bytes.size() - stream_.avail_in, buffer.size() - stream_.avail_out, status == LZMA_STREAM_END,
                error_for(status)};
    }

    [[nodiscard]] std::string error_for(lzma_ret status) const {
        std::string_view const name = is_xz_ ? "xz" : "LZMA";
        switch (status) {
        case LZMA_OK:
        case LZMA_STREAM_END:
        case LZMA_BUF_ERROR: return {}; // The last only asks for more input.
        case LZMA_MEM_ERROR: throw std::bad_alloc{};
        case LZMA_MEMLIMIT_ERROR:
            return fmt::format(
                "the {} stream needs a window of over 128 MiB; pipe it in: {} | sluice validate SCHEMA", name,
                is_xz_ ? "xz -dc FILE" : "7z e -so FILE MEMBER");
        case LZMA_OPTIONS_ERROR:
            return fmt::format("the {} stream is corrupt, or has an unknown filter", name);
        default: return fmt::format("the {} stream is corrupt", name);
        }
    }

    bool is_xz_;
    lzma_stream stream_{};
};

/// Rewrites zip's header (version, size of the properties, properties) as that of a `.lzma` file.
class zip_lzma_decompressor final : public decompressor {
public:
    explicit zip_lzma_decompressor(std::uint64_t size) : size_{size} {}

    bool decompress(std::string_view& bytes, byte_sink& out) override {
        constexpr std::size_t header_size = 9;
        if (header_.size() < header_size) {
            if (!fill_record(header_, header_size, bytes))
                return false;
            if (little_endian(header_, 2, 2) != 5)
                throw data_error{"the LZMA stream is corrupt"};
            std::string rewritten = header_.substr(4);
            for (unsigned shift = 0; shift < 64; shift += 8)
                rewritten += static_cast<char>(size_ >> shift);
            std::string_view start = rewritten;
            if (data_.decompress(start, out))
                return true;
        }
        return data_.decompress(bytes, out);
    }

    [[nodiscard]] std::uint64_t memory() const override { return data_.memory(); }

private:
    std::uint64_t size_;
    std::string header_;
    lzma_decompressor data_{false};
};

} // namespace

std::unique_ptr<decompressor> make_decompressor(codec of) {
    switch (of) {
    case codec::bzip2: return std::make_unique<bzip2_decompressor>();
    case codec::xz: return std::make_unique<lzma_decompressor>(true);
    case codec::zstd: return std::make_unique<zstd_decompressor>();
    case codec::lz4: return std::make_unique<lz4_decompressor>();
    case codec::legacy_lz4: break;
    }
    return std::make_unique<legacy_lz4_decompressor>();
}

std::unique_ptr<decompressor> make_zip_lzma_decompressor(std::uint64_t size) {
    return std::make_unique<zip_lzma_decompressor>(size);
}

} // namespace sluice::detail
