#pragma once

#include <string_view>

#include "formats/fault.hpp"

namespace sluice::detail {

/// RFC 5321's mailbox, and RFC 6531's.
format_fault email_fault(std::string_view text);
format_fault idn_email_fault(std::string_view text);

} // namespace sluice::detail
