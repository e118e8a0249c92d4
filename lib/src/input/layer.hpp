#pragma once

#include <array>
#include <vector>

#include "input/converter.hpp"
#include "input/signature.hpp"
#include "input/text_output.hpp"

namespace sluice::detail {

class archive_members;
class archive_reader;

/// Reads a stream of any kind. The first bytes wait until they show the format. Then text goes to the sink,
/// and the rest to a further layer: `a.tar.gz` is a gzip layer, a tar layer, and one for each member.
class layer final : public byte_sink {
public:
    /// `depth` counts the compressions and archives around this layer.
    layer(text_output& output, unsigned depth);
    ~layer() override;

    /// Starts another stream. `file_name` hints at what it holds. `member` is empty outside an archive.
    void reset(std::string_view file_name, std::string_view member);

    /// Says, before any bytes, that the stream is UTF-8 text, which may start with a byte-order mark.
    void assume_utf8() { named_ = named_content::utf8; }

    /// The stream goes on from the middle of a UTF-8 text, so its first bytes are no signature and no mark.
    void begin_plain() { begin({.encoding = "UTF-8"}); }

    std::span<char> prepare() override;
    void commit(std::size_t size) override;
    void write(std::string_view bytes) override;
    [[nodiscard]] bool wants_more() const override;

    [[nodiscard]] unsigned depth() const { return depth_; }
    /// The bytes that this layer and those inside it hold, beyond their usual buffers.
    [[nodiscard]] std::uint64_t memory() const;

    void pause();
    void finish();

private:
    class drain;
    enum class mode { undecided, zeros, plain, transcoding, decompressing, archive };

    void restart(std::string_view member);
    [[nodiscard]] std::string_view held() const { return {start_.data(), start_size_}; }
    void begin(stream_start const& found);
    void begin_text(stream_start const& found);
    void begin_unpacking(stream_format format);
    void pass_on(std::string_view bytes);
    void count_zeros(std::string_view bytes);
    /// The zeros so far are no empty tar, but the start of a text.
    void end_zeros();
    template <class Step>
    void unpack(Step const& step);

    text_output& output_;
    unsigned depth_;
    std::string member_;
    named_content named_ = named_content::anything;
    named_content named_inside_ = named_content::anything; ///< What the name says after decompression.
    std::uint64_t zeros_ = 0;
    mode mode_ = mode::undecided;
    std::array<char, signature_size> start_{};
    std::size_t start_size_ = 0;
    std::vector<char> buffer_;
    std::unique_ptr<converter> converter_;
    std::unique_ptr<layer> inner_;
    std::unique_ptr<archive_members> members_;
    std::unique_ptr<archive_reader> archive_;
};

} // namespace sluice::detail
