#pragma once
// RFC 3339.

#include <string_view>

namespace sluice::detail {

bool is_date(std::string_view text);
bool is_time(std::string_view text);
bool is_date_time(std::string_view text);
bool is_duration(std::string_view text);

} // namespace sluice::detail
