#include <new>

#include <bzlib.h>

#include "input/binary.hpp"
#include "input/decompressor.hpp"

namespace sluice::detail {
namespace {

class bzip2_decompressor final : public decompressor {
public:
    bzip2_decompressor() {
        if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK)
            throw std::bad_alloc{};
    }
    ~bzip2_decompressor() override { BZ2_bzDecompressEnd(&stream_); }

    bool decompress(std::string_view& bytes, byte_sink& out) override {
        do {
            std::span<char> const buffer = out.prepare();
            stream_.next_in = const_cast<char*>(bytes.data()); // NOLINT(*-const-cast): it is only read.
            stream_.next_out = buffer.data();
            std::uint32_t const offered = stream_.avail_in = clamped_size(bytes.size());
            std::uint32_t const size = stream_.avail_out = clamped_size(buffer.size());
            int const status = BZ2_bzDecompress(&stream_);
            bytes.remove_prefix(offered - stream_.avail_in);
            out.commit(size - stream_.avail_out);
            if (status == BZ_STREAM_END)
                return true;
            if (status == BZ_MEM_ERROR)
                throw std::bad_alloc{};
            if (status == BZ_DATA_ERROR_MAGIC)
                throw format_error{"the bzip2 stream is corrupt: a part does not start with a bzip2 header"};
            if (status != BZ_OK)
                throw format_error{"the bzip2 stream is corrupt"};
        } while (stream_.avail_out == 0);
        return false;
    }

    /// A few bytes can fill a whole block, which takes four bytes for each of its 900,000.
    [[nodiscard]] std::uint64_t memory() const override { return 3'700'000; }

private:
    bz_stream stream_{};
};

} // namespace

std::unique_ptr<decompressor> make_bzip2_decompressor() {
    return std::make_unique<bzip2_decompressor>();
}

} // namespace sluice::detail
