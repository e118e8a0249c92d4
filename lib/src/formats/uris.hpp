#pragma once

#include <string_view>

#include "formats/fault.hpp"

namespace sluice::detail {

/// RFC 3986 and RFC 3987.
format_fault uri_fault(std::string_view text);
format_fault uri_reference_fault(std::string_view text);
format_fault iri_fault(std::string_view text);
format_fault iri_reference_fault(std::string_view text);

/// RFC 6570.
format_fault uri_template_fault(std::string_view text);

} // namespace sluice::detail
