#pragma once

#include "http/head.hpp"

namespace sluice::app {

/// Takes a body's content out of its framing, sized or chunked (RFC 9112, sections 6 and 7).
///
/// Beast's parser is not used for this: in some versions it adds trailers to the header, sets no limit on
/// them, and fails an assertion when the last chunk is cut at the wrong byte.
class body_decoder {
public:
    /// `max_line_size` bounds a chunk's size line, and all trailers together.
    body_decoder(request_head const& head, std::size_t max_line_size);

    /// Appends the content to `out`, and returns how much of `bytes` it has used. What is left must be given
    /// again, with what follows it. Throws `request_error`.
    std::size_t decode(std::string_view bytes, std::string& out);

    [[nodiscard]] bool is_done() const { return state_ == state::done; }

private:
    enum class state : std::uint8_t { size_line, content, content_end, trailers, done };

    /// Returns the bytes used, or 0 if it needs more.
    std::size_t step(std::string_view bytes, std::string& out);
    void begin_chunk(std::string_view line);

    bool is_chunked_;
    std::uint64_t content_left_;
    state state_;
    std::size_t line_budget_;
    std::size_t searched_ = 0;
};

} // namespace sluice::app
