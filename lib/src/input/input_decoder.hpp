#pragma once

#include "input/layer.hpp"

namespace sluice::detail {

/// Makes plain UTF-8 texts of a stream that may be compressed, an archive, or in another encoding. The format
/// is told by content, memory does not grow with the input, and the texts do not depend on where the bytes
/// are cut. An error that ends the stream, inside or outside a text, is thrown as `decode_error`.
class input_decoder {
public:
    /// `encoding` applies to texts whose first bytes do not show one; empty means UTF-8.
    input_decoder(std::string encoding, text_sink& out, file_filter filter = {})
        : output_{std::move(encoding), out, std::move(filter)} {}

    /// Starts another stream. For plain text, nothing here allocates.
    void reset(std::string_view file_name = {}) {
        output_.reset();
        stream_.reset(file_name, {});
    }

    void assume_utf8() { stream_.assume_utf8(); }
    void begin_plain() { stream_.begin_plain(); }

    std::span<char> prepare() { return stream_.prepare(); }
    void commit(std::size_t size) { stream_.commit(size); }
    void write(std::string_view bytes) { stream_.write(bytes); }

    /// Tells the decoder that no more input is ready, so that it passes on what it can.
    void pause() { stream_.pause(); }
    /// An empty stream is one empty text.
    void finish() {
        stream_.finish();
        output_.finish();
    }
    [[nodiscard]] bool wants_more() const { return stream_.wants_more(); }
    [[nodiscard]] std::uint64_t memory() const { return stream_.memory(); }

private:
    text_output output_;
    layer stream_{output_, 0};
};

} // namespace sluice::detail
