#pragma once

#include "input/converter.hpp"
#include "input/signature.hpp"

namespace sluice::detail {

/// The largest window of earlier text that a stream may ask for. This is zstd's own default limit.
inline constexpr std::uint64_t max_window_size = 128U << 20U;

/// Decompresses one stream that knows its own end: a gzip member, a frame, the data of a zip member.
/// Decompression goes on whether or not the sink wants more, so that a corrupt stream never passes.
class decompressor : public interface {
public:
    /// Moves past the bytes that it takes, and returns true at the stream's end. Throws `data_error`.
    virtual bool decompress(std::string_view& bytes, byte_sink& out) = 0;
    /// After the end: the last bytes taken, if they lie beyond it.
    [[nodiscard]] virtual std::string excess() const { return {}; }
    /// After the end: gets ready for another stream, if that is cheaper than a new decompressor.
    virtual bool restart() { return false; }
    /// Whether the input may end here, in a format that has no mark for its end.
    [[nodiscard]] virtual bool may_end() const { return false; }
    /// The bytes that the library uses for this stream. A window counts only as far as it is filled.
    [[nodiscard]] virtual std::uint64_t memory() const { return 0; }
};

enum class codec : std::uint8_t { bzip2, xz, zstd, lz4, legacy_lz4 };

std::unique_ptr<decompressor> make_decompressor(codec of);
std::unique_ptr<decompressor> make_inflater(bool is_gzip);
/// LZMA as zip wraps it. `size` is that of the text, or all ones if the stream has an end mark.
std::unique_ptr<decompressor> make_zip_lzma_decompressor(std::uint64_t size);

/// For a compressed file: any number of streams of one format, one after another.
std::unique_ptr<converter> make_file_decompressor(stream_format format);

} // namespace sluice::detail
