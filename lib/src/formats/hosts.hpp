#pragma once

#include <string_view>

namespace sluice::detail {

bool is_ipv4(std::string_view text);
bool is_ipv6(std::string_view text);

/// RFC 1123. A label that starts with `xn--` must be sound under IDNA2008.
bool is_hostname(std::string_view text);

/// IDNA2008 (RFC 5890 to 5893).
bool is_idn_hostname(std::string_view text);

/// The domain of an internationalised address, which need not be normalised.
bool is_idn_mail_domain(std::string_view text);

} // namespace sluice::detail
