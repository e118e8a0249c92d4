#pragma once

#include <optional>

#include "input/converter.hpp"
#include "input/signature.hpp"

namespace sluice::detail {

/// The most memory that a stream may ask for to look back in. It is zstd's own default.
inline constexpr std::uint64_t max_window_size = 128U << 20U;

/// Decompresses one stream that knows its own end: a gzip member, a frame, the data of a zip member.
/// It goes on whether or not its sink wants more, so that a corrupt stream never passes.
class decompressor {
public:
    decompressor() = default;
    decompressor(decompressor const&) = delete;
    decompressor& operator=(decompressor const&) = delete;
    virtual ~decompressor() = default;

    /// Moves past the bytes that it takes, and returns true at the stream's end. Throws `format_error`.
    virtual bool decompress(std::string_view& bytes, byte_sink& out) = 0;
    /// After the end: the last bytes taken, if they lie beyond it.
    [[nodiscard]] virtual std::string excess() const { return {}; }
    /// After the end: gets ready for another stream, if that is cheaper than a new decompressor.
    virtual bool restart() { return false; }
    /// Whether the input may end here, in a format that has no mark for its end.
    [[nodiscard]] virtual bool may_end() const { return false; }
    /// What the stream has made it hold. A window counts only as far as it has been filled.
    [[nodiscard]] virtual std::uint64_t memory() const { return 0; }
};

std::unique_ptr<decompressor> make_deflate_decompressor();
std::unique_ptr<decompressor> make_gzip_decompressor();
std::unique_ptr<decompressor> make_zstd_decompressor();
std::unique_ptr<decompressor> make_bzip2_decompressor();
std::unique_ptr<decompressor> make_xz_decompressor();
/// LZMA as zip wraps it. Without a `size` of what comes out, it must have an end mark.
std::unique_ptr<decompressor> make_zip_lzma_decompressor(std::optional<std::uint64_t> size);
std::unique_ptr<decompressor> make_lz4_decompressor();
std::unique_ptr<decompressor> make_legacy_lz4_decompressor();

/// For a compressed file: any number of streams of one format, one after another.
std::unique_ptr<converter> make_file_decompressor(stream_format format);

} // namespace sluice::detail
