#pragma once

#include <cstdint>
#include <string_view>

#include "value/decimal.hpp"
#include "value/digest.hpp"
#include "value/json_text.hpp"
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

/// The scalar that a well-formed token spells.
class spelled_scalar {
public:
    explicit spelled_scalar(std::string_view spelling)
        : content{kinds_starting_with(spelling.front()), spelling} {
        if (content.kind == kind::string)
            content.text = unescaped(spelling.substr(1, spelling.size() - 2), text_);
        else if (content.kind == kind::number)
            content = scalar::of_number(spelling, number_ = decimal::parse(spelling));
    }
    spelled_scalar(spelled_scalar const&) = delete;
    spelled_scalar& operator=(spelled_scalar const&) = delete;

    scalar content;

private:
    std::string text_;
    decimal number_;
};

} // namespace sluice::detail
