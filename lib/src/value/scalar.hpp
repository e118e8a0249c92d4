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

    static scalar of_number(std::string_view lexeme, decimal const& value) {
        kind_set found = kind::plain_integer;
        for (char const c : lexeme) {
            if (c == '.' || c > '9') {
                found = value.is_integer() ? kind::other_integer : kind::fraction;
                break;
            }
        }
        return {found, lexeme, &value};
    }
};

/// The scalar that a well-formed token spells.
class parsed_scalar {
public:
    explicit parsed_scalar(std::string_view lexeme) : content{kinds_starting_with(lexeme.front()), lexeme} {
        if (content.kind == kind::string)
            content.text = unescaped(lexeme.substr(1, lexeme.size() - 2), text_);
        else if (content.kind == kind::number)
            content = scalar::of_number(lexeme, number_ = decimal::parse(lexeme));
    }
    parsed_scalar(parsed_scalar const&) = delete;
    parsed_scalar& operator=(parsed_scalar const&) = delete;

    scalar content;

private:
    std::string text_;
    decimal number_;
};

} // namespace sluice::detail
