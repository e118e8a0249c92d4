#pragma once
// A request's line and header, by RFC 9112.

#include <cstdint>

#include "http/fields.hpp"

namespace sluice::app {

/// A list that came on several lines is joined.
struct request_head {
    std::string method;
    std::string target; ///< A path and perhaps a query, or `*`.
    std::string authorization;
    std::string content_type;
    std::string content_encoding;
    std::string accept;
    std::optional<std::uint64_t> content_length;
    bool is_chunked = false;
    bool is_http_1_0 = false;
    bool is_partial = false; ///< It has a `Content-Range`.
    bool keeps_alive = false;
    bool expects_continue = false;
};

/// How many bytes of empty lines `text` starts with. Some clients send one after a body.
std::size_t leading_empty_lines(std::string_view text);

/// Finds where one head ends, as it arrives.
class head_scanner {
public:
    explicit head_scanner(std::size_t max_size) : max_size_{max_size} {}

    /// Takes all that has arrived, from the request's first byte. Returns the head's size once it is whole.
    /// Throws `request_error`.
    std::optional<std::size_t> scan(std::string_view text);

private:
    std::size_t max_size_;
    std::size_t line_start_ = 0;
    std::size_t searched_ = 0;
};

/// Takes a whole head, as `head_scanner` found it. Throws `request_error`.
request_head parse_head(std::string text);

} // namespace sluice::app
