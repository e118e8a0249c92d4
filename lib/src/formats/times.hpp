#pragma once
// RFC 3339.

#include <string_view>

#include "formats/fault.hpp"

namespace sluice::detail {

format_fault date_fault(std::string_view text);
format_fault time_fault(std::string_view text);
format_fault date_time_fault(std::string_view text);
format_fault duration_fault(std::string_view text);

} // namespace sluice::detail
