#pragma once
// The check of each format. Every `text` is well-formed UTF-8.

#include <string_view>

namespace sluice::detail {

/// Why a text is not of a format. Making one costs nothing, so one function both checks and explains.
struct format_error {
    /// A clause, in which `{}` stands for the character at `at`. Null if the text is valid.
    char const* reason = nullptr;
    char const* at = nullptr;

    explicit operator bool() const { return reason != nullptr; }
};

constexpr format_error error_unless(bool is_valid, char const* reason) {
    return {is_valid ? nullptr : reason};
}

// RFC 3339, in times.cpp.
format_error date_error(std::string_view text);
format_error time_error(std::string_view text);
format_error date_time_error(std::string_view text);
format_error duration_error(std::string_view text);

// In addresses.cpp.
format_error ipv4_error(std::string_view text);
format_error ipv6_error(std::string_view text);
format_error hostname_error(std::string_view text);     ///< RFC 1123, and IDNA2008 for labels with `xn--`.
format_error idn_hostname_error(std::string_view text); ///< IDNA2008 (RFC 5890 to 5893).
format_error email_error(std::string_view text);        ///< RFC 5321.
format_error idn_email_error(std::string_view text);    ///< RFC 6531.

// RFC 3986, RFC 3987 and RFC 6570, in uris.cpp.
format_error uri_error(std::string_view text);
format_error uri_reference_error(std::string_view text);
format_error iri_error(std::string_view text);
format_error iri_reference_error(std::string_view text);
format_error uri_template_error(std::string_view text);

} // namespace sluice::detail
