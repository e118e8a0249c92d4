#include "patterns/code_points.hpp"

#include <algorithm>
#include <map>
#include <string>

#include <unicode/uchar.h>
#include <unicode/uniset.h>

namespace sluice::detail {
namespace {

constexpr code_points::range white_space[]{
    {'\t', '\r'},     {' ', ' '},       {0xA0, 0xA0},     {0x1680, 0x1680}, {0x2000, 0x200A},
    {0x2028, 0x2029}, {0x202F, 0x202F}, {0x205F, 0x205F}, {0x3000, 0x3000}, {0xFEFF, 0xFEFF},
};

/// The code points at which one of ICU's properties has a value.
struct property_value {
    UProperty property;
    std::int32_t value;
};

std::optional<property_value> find_value(UProperty property, std::string const& value_name) {
    std::int32_t const value = u_getPropertyValueEnum(
        property == UCHAR_SCRIPT_EXTENSIONS ? UCHAR_SCRIPT : property, value_name.c_str());
    return value != UCHAR_INVALID_CODE ? std::optional{property_value{property, value}} : std::nullopt;
}

std::optional<property_value> find_property(std::string const& expression) {
    if (!std::ranges::all_of(expression, [](char c) { return is_alphanumeric(c) || c == '_' || c == '='; }))
        return std::nullopt;
    if (auto const equals = expression.find('='); equals != std::string::npos) {
        UProperty const property = u_getPropertyEnum(expression.substr(0, equals).c_str());
        if (property == UCHAR_GENERAL_CATEGORY)
            return find_value(UCHAR_GENERAL_CATEGORY_MASK, expression.substr(equals + 1));
        if (property == UCHAR_SCRIPT || property == UCHAR_SCRIPT_EXTENSIONS)
            return find_value(property, expression.substr(equals + 1));
        return std::nullopt;
    }
    if (expression == "Any" || expression == "Assigned")
        return property_value{UCHAR_GENERAL_CATEGORY_MASK,
                              static_cast<std::int32_t>(expression == "Any" ? ~0U : ~U_GC_CN_MASK)};
    if (expression == "ASCII")
        return property_value{UCHAR_BLOCK, UBLOCK_BASIC_LATIN};
    if (auto const category = find_value(UCHAR_GENERAL_CATEGORY_MASK, expression))
        return category;
    UProperty const property = u_getPropertyEnum(expression.c_str());
    bool const is_binary = property >= UCHAR_BINARY_START && property < UCHAR_INT_START;
    return is_binary ? find_value(property, "True") : std::nullopt;
}

/// All pairs of different code points that have the same case folding, sorted.
std::vector<std::pair<char32_t, char32_t>> case_pairs() {
    constexpr char32_t end_of_cased_planes = 0x20000;
    std::map<char32_t, std::u32string> by_folding;
    for (char32_t point = 0; point < end_of_cased_planes; ++point)
        if (char32_t const folded = folded_case(point); folded != point)
            by_folding.try_emplace(folded, 1, folded).first->second += point;
    std::vector<std::pair<char32_t, char32_t>> pairs;
    for (auto const& [folded, cases] : by_folding)
        for (char32_t const one : cases)
            for (char32_t const other : cases)
                if (one != other)
                    pairs.emplace_back(one, other);
    std::sort(pairs.begin(), pairs.end());
    return pairs;
}

} // namespace

code_points code_points::of_class(char letter) {
    switch (letter) {
    case 'd': return {{{'0', '9'}}};
    case 'w': return {{{'0', '9'}, {'A', 'Z'}, {'_', '_'}, {'a', 'z'}}};
    case 's': return {{std::begin(white_space), std::end(white_space)}};
    default: return code_points{{{'\n', '\n'}, {'\r', '\r'}, {0x2028, 0x2029}}}.complement();
    }
}

std::optional<code_points> code_points::of_posix_class(std::string_view name) {
    using namespace std::string_view_literals;
    // Each two characters are a range.
    static std::map<std::string_view, std::string_view> const classes{
        {"alnum", "09AZaz"},   {"alpha", "AZaz"},
        {"ascii", "\0\x7F"sv}, {"blank", "\t\t  "},
        {"digit", "09"},       {"graph", "!~"},
        {"lower", "az"},       {"print", " ~"},
        {"punct", "!/:@[`{~"}, {"space", "\t\r  "},
        {"upper", "AZ"},       {"word", "09AZ__az"},
        {"xdigit", "09AFaf"},  {"cntrl", "\0\x1F\x7F\x7F"sv}};
    auto const found = classes.find(name);
    if (found == classes.end())
        return std::nullopt;
    code_points result;
    for (std::string_view ends = found->second; !ends.empty(); ends.remove_prefix(2))
        result.ranges.push_back({byte_of(ends[0]), byte_of(ends[1])});
    return result;
}

bool is_unicode_property(std::string_view expression) {
    return find_property(std::string{expression}).has_value();
}

std::optional<code_points> code_points::of_property(std::string_view expression) {
    std::optional<property_value> const found = find_property(std::string{expression});
    icu::UnicodeSet set;
    UErrorCode status = U_ZERO_ERROR;
    if (found)
        set.applyIntPropertyValue(found->property, found->value, status);
    if (!found || U_FAILURE(status) != 0)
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

code_points code_points::in_all_cases() const {
    static auto const pairs = case_pairs();
    code_points result = *this;
    for (range const next : ranges)
        for (auto at = std::lower_bound(pairs.begin(), pairs.end(), std::pair{next.first, char32_t{}});
             at != pairs.end() && at->first <= next.last; ++at)
            if (at->second < next.first || at->second > next.last)
                result.ranges.push_back({at->second, at->second});
    return result.merged();
}

indexed_code_points::indexed_code_points(code_points set) : all_{std::move(set)} {
    for (auto const [first, last] : all_.ranges)
        for (char32_t point = first; point <= last && point < ascii_.size(); ++point)
            ascii_[point] = true;
}

char32_t folded_case(char32_t point) {
    return static_cast<char32_t>(u_foldCase(static_cast<UChar32>(point), U_FOLD_CASE_DEFAULT));
}

bool fits_identifier(char32_t point, bool is_first) {
    bool const is_joiner = point == 0x200C || point == 0x200D;
    UProperty const property = is_first ? UCHAR_ID_START : UCHAR_ID_CONTINUE;
    return point == '$' || point == '_' || (is_joiner && !is_first) ||
           u_hasBinaryProperty(static_cast<UChar32>(point), property) != 0;
}

} // namespace sluice::detail
