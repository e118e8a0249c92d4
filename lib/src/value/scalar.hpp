#pragma once

#include <cstdint>
#include <string_view>

#include "value/decimal.hpp"
#include "value/digest.hpp"
#include "value/kind.hpp"

namespace sluice::detail {

/// What is known of a string that was too long to keep whole.
struct dropped_text {
    std::uint64_t code_points = 0; ///< Of the part that was dropped.
    digest whole;                  ///< Only if it was asked for.
};

/// A value that is not a container. It owns nothing.
struct scalar {
    kind_set kind = kind::null;
    std::string_view text; ///< A string's value; the spelling of anything else.
    decimal const* number = nullptr;
    dropped_text const* dropped = nullptr; ///< Set if `text` is only the start of the string.

    static scalar of_string(std::string_view value) { return {kind::string, value}; }

    static scalar of_number(std::string_view spelling, decimal const& value) {
        kind_set found = kind::plain_integer;
        for (char const c : spelling) {
            if (c == '.' || c > '9') {
                found = value.is_integer() ? kind::other_integer : kind::fraction;
                break;
            }
        }
        return {found, spelling, &value};
    }
};

} // namespace sluice::detail
