#include "patterns/code_points.hpp"

#include <algorithm>
#include <string>

#include <unicode/uchar.h>
#include <unicode/uniset.h>

#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

bool apply_property(icu::UnicodeSet& set, UProperty property, std::string const& value_name) {
    std::int32_t const value = u_getPropertyValueEnum(
        property == UCHAR_SCRIPT_EXTENSIONS ? UCHAR_SCRIPT : property, value_name.c_str());
    UErrorCode status = U_ZERO_ERROR;
    if (value != UCHAR_INVALID_CODE)
        set.applyIntPropertyValue(property, value, status);
    return value != UCHAR_INVALID_CODE && U_SUCCESS(status) != 0;
}

bool apply_expression(icu::UnicodeSet& set, std::string const& expression) {
    if (auto const equals = expression.find('='); equals != std::string::npos) {
        UProperty const property = u_getPropertyEnum(expression.substr(0, equals).c_str());
        if (property == UCHAR_GENERAL_CATEGORY)
            return apply_property(set, UCHAR_GENERAL_CATEGORY_MASK, expression.substr(equals + 1));
        return (property == UCHAR_SCRIPT || property == UCHAR_SCRIPT_EXTENSIONS) &&
               apply_property(set, property, expression.substr(equals + 1));
    }
    if (apply_property(set, UCHAR_GENERAL_CATEGORY_MASK, expression))
        return true;
    UProperty const property = u_getPropertyEnum(expression.c_str());
    if (property >= UCHAR_BINARY_START && property < UCHAR_INT_START)
        return apply_property(set, property, "True");
    UErrorCode status = U_ZERO_ERROR;
    set.applyPropertyAlias(icu::UnicodeString::fromUTF8(expression), {}, status);
    return expression == "Any" || expression == "ASCII" || expression == "Assigned";
}

} // namespace

code_points code_points::of_class(char letter) {
    switch (letter) {
    case 'd': return {{{'0', '9'}}};
    case 'w': return {{{'0', '9'}, {'A', 'Z'}, {'_', '_'}, {'a', 'z'}}};
    case 's':
        return {{{'\t', '\r'},
                 {' ', ' '},
                 {0xA0, 0xA0},
                 {0x1680, 0x1680},
                 {0x2000, 0x200A},
                 {0x2028, 0x2029},
                 {0x202F, 0x202F},
                 {0x205F, 0x205F},
                 {0x3000, 0x3000},
                 {0xFEFF, 0xFEFF}}};
    default: return code_points{{{'\n', '\n'}, {'\r', '\r'}, {0x2028, 0x2029}}}.complement();
    }
}

std::optional<code_points> code_points::of_property(std::string_view expression) {
    icu::UnicodeSet set;
    if (!std::ranges::all_of(expression, [](char c) { return is_alphanumeric(c) || c == '_' || c == '='; }) ||
        !apply_expression(set, std::string{expression}))
        return std::nullopt;
    code_points result;
    for (std::int32_t i = 0; i < set.getRangeCount(); ++i)
        result.ranges.push_back(
            {static_cast<char32_t>(set.getRangeStart(i)), static_cast<char32_t>(set.getRangeEnd(i))});
    return result;
}

code_points code_points::merged() const {
    std::vector<range> sorted = ranges;
    std::ranges::sort(sorted, {}, &range::first);
    code_points result;
    for (range const next : sorted) {
        if (!result.ranges.empty() && next.first <= result.ranges.back().last + 1)
            result.ranges.back().last = std::max(result.ranges.back().last, next.last);
        else
            result.ranges.push_back(next);
    }
    return result;
}

code_points code_points::complement() const {
    code_points result;
    char32_t from = 0;
    for (range const next : ranges) {
        if (next.first > from)
            result.ranges.push_back({from, next.first - 1});
        from = next.last + 1;
    }
    if (from <= last_code_point)
        result.ranges.push_back({from, last_code_point});
    return result;
}

bool code_points::contains(char32_t point) const {
    auto const found = std::ranges::lower_bound(ranges, point, {}, &range::last);
    return found != ranges.end() && found->first <= point;
}

} // namespace sluice::detail
