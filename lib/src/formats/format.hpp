#pragma once

#include <string_view>

namespace sluice::detail {

struct string_format {
    std::string_view name;
    bool (*matches)(std::string_view text); ///< `text` is well-formed UTF-8.
};

/// Null for a name that 2020-12 does not define.
string_format const* find_format(std::string_view name);

} // namespace sluice::detail
