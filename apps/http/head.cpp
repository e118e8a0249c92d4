// Beast parses the fields. It is only given whole heads, and what its versions disagree on is decided here.

#include "http/head.hpp"

#include <algorithm>
#include <cctype>
#include <utility> // Boost 1.81's Asio needs it first.

#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>

namespace sluice::app {
namespace {

using boost::beast::http::field;
using header_fields = boost::beast::http::fields;

/// Beast keeps a field's size in 16 bits.
constexpr std::size_t max_field_size = 65'000;

[[noreturn]] void refuse_long_header() {
    throw request_error{431, "limit", "the request's header is too long"};
}

void check_version(std::string_view request_line) {
    std::string_view const version = request_line.substr(request_line.rfind(' ') + 1);
    auto const is_digit_at = [&](std::size_t at) { return version[at] >= '0' && version[at] <= '9'; };
    if (version.size() != 8 || !version.starts_with("HTTP/") || !is_digit_at(5) || version[6] != '.' ||
        !is_digit_at(7))
        throw request_error{"its first line must be a method, a target and HTTP/1.1"};
    if (version[5] != '1')
        throw request_error{505, "unsupported_version", "this server speaks HTTP/1.1"};
}

std::string joined_list(header_fields const& fields, field name) {
    std::string list;
    for (auto [line, end] = fields.equal_range(name); line != end; ++line)
        list.append(list.empty() ? "" : ",").append(line->value().data(), line->value().size());
    return list;
}

std::string single_value(header_fields const& fields, field name) {
    for (auto [line, end] = fields.equal_range(name); line != end; ++line)
        if (line->value() != fields[name])
            throw request_error{"it has two values for " + std::string{to_string(name)}};
    return std::string{fields[name]};
}

bool lists(std::string_view list, std::string_view wanted) {
    return std::ranges::any_of(split_list(list),
                               [&](std::string_view item) { return is_any_of(item, {wanted}); });
}

void check_host(header_fields const& fields, bool is_required) {
    std::size_t const count = fields.count(field::host);
    if (count > 1 || (count == 0 && is_required))
        throw request_error{"it must have exactly one Host header"};
    if (!is_host(fields[field::host]))
        throw request_error{"Host must be a name or an address, and perhaps a port"};
}

/// A proxy in front must not be able to see the body end elsewhere, so all that is unclear is refused.
void check_transfer_codings(std::string_view list, request_head const& head) {
    if (head.is_http_1_0)
        throw request_error{"HTTP/1.0 has no Transfer-Encoding"};
    if (head.content_length)
        throw request_error{"it has both Transfer-Encoding and Content-Length"};
    std::vector<std::string_view> const codings = split_list(list);
    auto const is_chunked = [](std::string_view coding) { return is_any_of(coding, {"chunked"}); };
    if (std::ranges::count_if(codings, is_chunked) != 1 || !is_chunked(codings.back()))
        throw request_error{"Transfer-Encoding must name chunked once, and last"};
    if (codings.size() > 1)
        throw request_error{501, "not_implemented",
                            "the only transfer coding is chunked; name compression in Content-Encoding"};
}

bool expects_continue(std::string_view list) {
    std::vector<std::string_view> const expectations = split_list(list);
    for (std::string_view const expectation : expectations)
        if (!is_any_of(expectation, {"100-continue"}))
            throw request_error{417, "expectation_failed", "the only expectation is 100-continue"};
    return !expectations.empty();
}

void check_method(std::string_view method) {
    for (std::string_view const known : {"GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS", "TRACE", "PATCH"})
        if (method == known)
            return;
    throw request_error{501, "not_implemented", "the methods are GET, HEAD, POST and PUT"};
}

/// Drops the scheme and host of a whole URL, which is how proxies are addressed.
std::string local_target(std::string_view method, std::string_view target) {
    if (target.starts_with('/') || (target == "*" && method == "OPTIONS"))
        return std::string{target};
    std::size_t const mark = target.find("://");
    if (mark == std::string_view::npos || !is_any_of(target.substr(0, mark), {"http", "https"}))
        throw request_error{"its target must be a path or an http URL"};
    target.remove_prefix(mark + 3);
    std::string_view const host = target.substr(0, target.find_first_of("/?"));
    if (host.empty() || host.starts_with(':') || !is_host(host))
        throw request_error{"its URL must have a host, and no user"};
    target.remove_prefix(host.size());
    if (target.empty() && method == "OPTIONS")
        return "*";
    return (target.starts_with('/') ? "" : "/") + std::string{target};
}

} // namespace

std::size_t leading_empty_lines(std::string_view text) {
    std::size_t size = 0;
    while (text.substr(size).starts_with("\r\n") || text.substr(size).starts_with('\n'))
        size = text.find('\n', size) + 1;
    return size;
}

std::optional<std::size_t> head_scanner::scan(std::string_view text) {
    if (!is_token(text.substr(0, 1))) // A TLS handshake, say, which may never end a line.
        throw request_error{"it does not start with a method; this server speaks HTTP without TLS"};
    text = text.substr(0, max_size_);
    while (auto const line = first_line(text.substr(line_start_), searched_ - line_start_)) {
        if (line_start_ == 0)
            check_version(*line);
        else if (line->size() > max_field_size)
            refuse_long_header();
        searched_ = line_start_ += line->size() + 2;
        if (line->empty())
            return line_start_;
    }
    searched_ = text.size();
    if (text.size() < max_size_)
        return std::nullopt;
    if (line_start_ == 0)
        throw request_error{414, "limit", "the request's URL is too long"};
    refuse_long_header();
}

request_head parse_head(std::string text) {
    namespace http = boost::beast::http;
    // A later minor version is read as the latest that is known.
    char& minor_version = text[text.find("\r\n") - 1];
    minor_version = std::min(minor_version, '1');

    http::request_parser<http::empty_body> parser;
    parser.header_limit(UINT32_MAX);
    parser.body_limit(UINT64_MAX);
    boost::system::error_code failure;
    parser.put(boost::asio::buffer(text), failure);
    if (failure == http::error::header_limit) // A long folded field.
        refuse_long_header();
    if (failure)
        throw request_error{failure.message()};

    auto const& request = parser.get();
    request_head head;
    head.is_http_1_0 = request.version() == 10;
    check_host(request, !head.is_http_1_0);
    if (auto const length = parser.content_length())
        head.content_length = *length;
    head.is_chunked = request.count(field::transfer_encoding) != 0;
    if (head.is_chunked)
        check_transfer_codings(joined_list(request, field::transfer_encoding), head);
    head.method = std::string{request.method_string()};
    check_method(head.method);
    head.target = local_target(head.method, request.target());
    head.authorization = single_value(request, field::authorization);
    head.content_type = single_value(request, field::content_type);
    head.content_encoding = joined_list(request, field::content_encoding);
    head.accept = joined_list(request, field::accept);
    head.is_partial = request.count(field::content_range) != 0;
    std::string const options = joined_list(request, field::connection);
    head.keeps_alive = !lists(options, "close") && (!head.is_http_1_0 || lists(options, "keep-alive"));
    head.expects_continue = !head.is_http_1_0 && expects_continue(joined_list(request, field::expect));
    return head;
}

} // namespace sluice::app
