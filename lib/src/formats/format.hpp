#pragma once

#include <string>
#include <string_view>

namespace sluice::detail {

struct string_format {
    std::string_view name;
    bool (*matches)(std::string_view text); ///< `text` is well-formed UTF-8.
    /// Why a text that failed is wrong, as a short clause. It may be empty.
    std::string (*explain)(std::string_view text);
};

/// Null for a name that 2020-12 does not define.
string_format const* find_format(std::string_view name);

} // namespace sluice::detail
