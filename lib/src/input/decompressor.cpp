#include "input/decompressor.hpp"

#include <utility>

#include <fmt/format.h>

#include "input/binary.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t magic_size = 4;

/// The frame that zstd and lz4 both define for other programs' data.
class skippable_frame final : public decompressor {
public:
    bool decompress(std::string_view& bytes, byte_sink& /*out*/) override {
        if (!fill_record(header_, 8, bytes))
            return false;
        std::uint64_t const size = little_endian(header_, magic_size, 4);
        skipped_ += take_front(bytes, size - skipped_).size();
        return skipped_ == size;
    }

private:
    std::string header_;
    std::uint64_t skipped_ = 0;
};

class file_decompressor final : public converter {
public:
    explicit file_decompressor(stream_format format) : format_{format} {}

    void convert(std::string_view bytes, byte_sink& out) override {
        while (!bytes.empty()) {
            if (!stream_) {
                // Archivers such as bsdtar pad any compressed stream with zeros, and xz defines such padding.
                if (magic_.empty())
                    take_front(bytes, bytes.find_first_not_of('\0'));
                if (!fill_record(magic_, magic_size, bytes))
                    return;
                begin_stream();
                convert(std::exchange(magic_, {}), out);
            } else if (stream_->decompress(bytes, out)) {
                magic_ = stream_->excess();
                ended_ = std::move(stream_);
            }
        }
    }

    void finish(byte_sink& /*out*/) override {
        if (stream_ ? !stream_->may_end() : !magic_.empty())
            throw data_error{fmt::format("the {} stream is cut short", name_)};
    }

    [[nodiscard]] std::uint64_t memory() const override {
        return (stream_ ? stream_->memory() : 0) + (ended_ ? ended_->memory() : 0);
    }

private:
    void begin_stream() {
        std::uint64_t const magic = little_endian(magic_, 0, magic_size);
        std::unique_ptr<decompressor> ended = std::move(ended_);
        if (std::exchange(last_magic_, magic) == magic && ended && ended->restart())
            return begin(name_, std::move(ended));
        ended.reset();
        if (format_ == stream_format::gzip)
            begin("gzip", make_inflater(/*is_gzip=*/true));
        else if (format_ == stream_format::bzip2)
            begin("bzip2", make_decompressor(codec::bzip2));
        else if (format_ == stream_format::xz)
            begin("xz", make_decompressor(codec::xz));
        else if (magic == 0xFD2FB528)
            begin("zstd", make_decompressor(codec::zstd));
        else if (magic == 0x184D2204)
            begin("lz4", make_decompressor(codec::lz4));
        else if (magic == 0x184C2102)
            begin("lz4", make_decompressor(codec::legacy_lz4));
        else if (magic >> 4U == 0x184D2A5)
            begin(name_, std::make_unique<skippable_frame>());
        else
            throw data_error{
                fmt::format("the {} stream is corrupt: what follows a frame is no frame", name_)};
    }

    void begin(std::string_view name, std::unique_ptr<decompressor> stream) {
        name_ = name;
        stream_ = std::move(stream);
    }

    stream_format format_;
    std::string_view name_ = format_ == stream_format::gzip ? "gzip" : "compressed";
    std::string magic_;
    std::uint64_t last_magic_ = 0;
    std::unique_ptr<decompressor> stream_;
    std::unique_ptr<decompressor> ended_; ///< Kept for reuse, in case a stream of the same kind follows.
};

} // namespace

std::unique_ptr<converter> make_file_decompressor(stream_format format) {
    return std::make_unique<file_decompressor>(format);
}

} // namespace sluice::detail
