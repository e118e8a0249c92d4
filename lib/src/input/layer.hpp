#pragma once

#include <array>
#include <vector>

#include "input/converter.hpp"
#include "input/signature.hpp"
#include "input/text_output.hpp"

namespace sluice::detail {

class archive_members;
class archive_reader;

/// Reads one stream, whatever it is. It holds the first bytes until they tell, and then passes text to the
/// sink, or unpacks into a further layer: `a.tar.gz` is a gzip layer, a tar layer, and one for each member.
class layer final : public byte_sink {
public:
    /// `depth` counts the compressions and archives around it.
    layer(text_output& output, unsigned depth);
    ~layer() override;

    /// Starts another stream, which is this member of an archive if it has a name.
    void reset(std::string_view member = {});

    /// The stream is UTF-8 text, whatever its first bytes look like.
    void begin_plain() { begin({.encoding = "UTF-8"}); }

    std::span<char> prepare() override;
    void commit(std::size_t size) override;
    void write(std::string_view bytes) override;
    [[nodiscard]] bool wants_more() const override;

    [[nodiscard]] unsigned depth() const { return depth_; }

    void pause();
    void finish();

private:
    class drain;
    enum class mode { undecided, plain, transcoding, decompressing, archive };

    [[nodiscard]] std::string_view held() const { return {start_.data(), start_size_}; }
    void begin(stream_start const& found);
    void begin_text(stream_start const& found);
    void begin_unpacking(stream_format format);
    void pass_on(std::string_view bytes);
    template <class Step>
    void unpack(Step const& step);

    text_output& output_;
    unsigned depth_;
    std::string member_;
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
