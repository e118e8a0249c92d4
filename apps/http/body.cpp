#include "http/body.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>

namespace sluice::app {
namespace {

bool has_control_byte(std::string_view line) {
    return std::ranges::any_of(line, [](unsigned char c) { return std::iscntrl(c) != 0 && c != '\t'; });
}

bool are_chunk_extensions(std::string_view text) {
    return text.empty() ||
           (text.find(';') != std::string_view::npos && without_parameters(text).empty() &&
            !has_control_byte(text) && std::ranges::all_of(split_list(text, ';'), is_parameter));
}

bool is_trailer_line(std::string_view line) {
    std::size_t const colon = line.find(':');
    bool const is_folded = line.starts_with(' ') || line.starts_with('\t');
    return !has_control_byte(line) &&
           (is_folded || (colon != std::string_view::npos && is_token(line.substr(0, colon))));
}

} // namespace

body_decoder::body_decoder(request_head const& head, std::size_t max_line_size)
    : is_chunked_{head.is_chunked},
      content_left_{head.content_length.value_or(0)}, state_{is_chunked_          ? state::size_line
                                                             : content_left_ != 0 ? state::content
                                                                                  : state::done},
      line_budget_{max_line_size} {}

std::size_t body_decoder::decode(std::string_view bytes, std::string& out) {
    std::size_t used = 0;
    while (!is_done() && used < bytes.size()) {
        std::size_t const size = step(bytes.substr(used), out);
        if (size == 0)
            break;
        used += size;
    }
    return used;
}

std::size_t body_decoder::step(std::string_view bytes, std::string& out) {
    if (state_ == state::content) {
        std::size_t const size = std::min<std::uint64_t>(content_left_, bytes.size());
        out.append(bytes.substr(0, size));
        if (content_left_ -= size; content_left_ == 0)
            state_ = is_chunked_ ? state::content_end : state::done;
        return size;
    }
    if (state_ == state::content_end) {
        if (bytes == "\r")
            return 0;
        if (!bytes.starts_with("\r\n"))
            throw request_error{"a chunk does not end where its size says"};
        state_ = state::size_line;
        return 2;
    }
    bytes = bytes.substr(0, line_budget_);
    std::optional<std::string_view> const line = first_line(bytes, searched_);
    searched_ = line ? 0 : bytes.size();
    if (!line && bytes.size() < line_budget_)
        return 0;
    if (!line && state_ == state::trailers)
        throw request_error{431, "limit", "the request's trailers are too long"};
    if (!line)
        throw request_error{"a chunk's size line is too long"};
    if (state_ == state::size_line)
        begin_chunk(*line);
    else if (line->empty())
        state_ = state::done;
    else if (is_trailer_line(*line))
        line_budget_ -= line->size() + 2;
    else
        throw request_error{"a trailer is not a field"};
    return line->size() + 2;
}

void body_decoder::begin_chunk(std::string_view line) {
    auto const [end, failure] = std::from_chars(line.data(), line.data() + line.size(), content_left_, 16);
    if (failure != std::errc{})
        throw request_error{"a chunk does not start with its size"};
    if (!are_chunk_extensions(line.substr(static_cast<std::size_t>(end - line.data()))))
        throw request_error{"what follows a chunk's size is not an extension"};
    state_ = content_left_ != 0 ? state::content : state::trailers;
}

} // namespace sluice::app
