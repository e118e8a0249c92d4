#pragma once

#include <cstdint>
#include <string_view>

#include <boost/core/noncopyable.hpp>

#include "value/decimal.hpp"
#include "value/digest.hpp"
#include "value/json_text.hpp"
#include "value/kind.hpp"

namespace sluice::detail {

/// What is known of a string that was too long to keep whole.
struct dropped_text {
    std::uint64_t code_points = 0; ///< In the part that was dropped.
    digest whole;                  ///< Set only if `string_needs` asked for it.
};

/// A value that is not a container. It owns nothing.
struct scalar {
    kind_set kind = kind::null;
    std::string_view text; ///< A string's value; the lexeme of anything else.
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

/// The scalar that a well-formed lexeme stands for.
class parsed_scalar : boost::noncopyable {
public:
    explicit parsed_scalar(std::string_view lexeme) : content{kinds_starting_with(lexeme.front()), lexeme} {
        if (content.kind == kind::string)
            content.text = unescaped(lexeme.substr(1, lexeme.size() - 2), text_);
        else if (content.kind == kind::number)
            content = scalar::of_number(lexeme, number_ = decimal::parse(lexeme));
    }

    scalar content;

private:
    std::string text_;
    decimal number_;
};

} // namespace sluice::detail
