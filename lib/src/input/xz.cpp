#include <new>

#include <fmt/format.h>
#include <lzma.h>

#include "input/binary.hpp"
#include "input/decompressor.hpp"

namespace sluice::detail {
namespace {

/// The decoder's own tables come on top of the window.
constexpr std::uint64_t lzma_memory_limit = max_window_size + (1U << 20U);

class lzma_decompressor final : public decompressor {
public:
    explicit lzma_decompressor(bool is_xz) : is_xz_{is_xz} {
        check(is_xz ? lzma_stream_decoder(&stream_, lzma_memory_limit, 0)
                    : lzma_alone_decoder(&stream_, lzma_memory_limit));
    }
    ~lzma_decompressor() override { lzma_end(&stream_); }

    bool decompress(std::string_view& bytes, byte_sink& out) override {
        do {
            std::span<char> const buffer = out.prepare();
            stream_.next_in = reinterpret_cast<std::uint8_t const*>(bytes.data());
            stream_.avail_in = bytes.size();
            stream_.next_out = reinterpret_cast<std::uint8_t*>(buffer.data());
            stream_.avail_out = buffer.size();
            lzma_ret const status = lzma_code(&stream_, LZMA_RUN);
            bytes.remove_prefix(bytes.size() - stream_.avail_in);
            out.commit(buffer.size() - stream_.avail_out);
            if (status == LZMA_STREAM_END)
                return true;
            check(status);
        } while (stream_.avail_out == 0);
        return false;
    }

    [[nodiscard]] std::uint64_t memory() const override {
        return std::min(lzma_memusage(&stream_), stream_.total_out);
    }

private:
    void check(lzma_ret status) const {
        if (status == LZMA_OK || status == LZMA_BUF_ERROR) // The latter only asks for more input.
            return;
        if (status == LZMA_MEM_ERROR)
            throw std::bad_alloc{};
        std::string_view const name = is_xz_ ? "xz" : "LZMA";
        if (status == LZMA_MEMLIMIT_ERROR)
            throw format_error{fmt::format(
                "the {} stream needs a window of over 128 MiB; pipe it in: {} | sluice validate SCHEMA", name,
                is_xz_ ? "xz -dc FILE" : "7z e -so FILE MEMBER")};
        throw format_error{fmt::format("the {} stream is corrupt{}", name,
                                       status == LZMA_OPTIONS_ERROR ? ", or has an unknown filter" : "")};
    }

    bool is_xz_;
    lzma_stream stream_{};
};

/// Rewrites zip's header (version, size of the properties, properties) as that of a `.lzma` file.
class zip_lzma_decompressor final : public decompressor {
public:
    explicit zip_lzma_decompressor(std::optional<std::uint64_t> size) : size_{size.value_or(UINT64_MAX)} {}

    bool decompress(std::string_view& bytes, byte_sink& out) override {
        constexpr std::size_t header_size = 9;
        if (header_.size() < header_size) {
            if (!fill_record(header_, header_size, bytes))
                return false;
            if (little_endian(header_, 2, 2) != 5)
                throw format_error{"the LZMA stream is corrupt"};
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

std::unique_ptr<decompressor> make_xz_decompressor() {
    return std::make_unique<lzma_decompressor>(true);
}

std::unique_ptr<decompressor> make_zip_lzma_decompressor(std::optional<std::uint64_t> size) {
    return std::make_unique<zip_lzma_decompressor>(size);
}

} // namespace sluice::detail
