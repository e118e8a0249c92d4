#pragma once
// The syntax that HTTP's field values share (RFC 9110, section 5.6).

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace sluice::app {

/// A request that is refused before it is routed, or while its body arrives. It ends the connection.
class request_error : public std::runtime_error {
public:
    explicit request_error(std::string const& error)
        : request_error{400, "bad_request", "the request is malformed: " + error} {}
    request_error(unsigned http_status, std::string_view error_code, std::string const& message)
        : std::runtime_error{message}, status{http_status}, code{error_code} {}

    unsigned status;
    std::string_view code; ///< A literal.
};

bool is_token(std::string_view text);
bool is_any_of(std::string_view input, std::initializer_list<std::string_view> names_in_any_case);

/// The trimmed parts between the separators that are outside quotes. Empty ones are left out.
std::vector<std::string_view> split_list(std::string_view text, char separator = ',');

/// `text/plain` of `text/plain; charset=utf-8`.
std::string_view without_parameters(std::string_view element);

/// The parameter's value, unquoted. Throws `std::invalid_argument` if it has two.
std::optional<std::string> parameter_of(std::string_view element, std::string_view name);

/// Whether it is `name`, `name=token` or `name="text"`.
bool is_parameter(std::string_view text);

/// Whether it is a URI's host, perhaps with a port.
bool is_host(std::string_view text);

/// The line that `text` starts with, without its CRLF, once that has arrived. Throws `request_error` for a
/// bare LF, which proxies disagree about. The first `searched` bytes are known to have no LF.
std::optional<std::string_view> first_line(std::string_view text, std::size_t searched);

} // namespace sluice::app
