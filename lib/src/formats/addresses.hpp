#pragma once

#include <string_view>

namespace sluice::detail {

/// RFC 5321's mailbox, and RFC 6531's.
bool is_email(std::string_view text);
bool is_idn_email(std::string_view text);

/// RFC 3986 and RFC 3987.
bool is_uri(std::string_view text);
bool is_uri_reference(std::string_view text);
bool is_iri(std::string_view text);
bool is_iri_reference(std::string_view text);

/// RFC 6570.
bool is_uri_template(std::string_view text);

} // namespace sluice::detail
