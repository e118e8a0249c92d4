#include "formats/format.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "formats/checks.hpp"
#include "patterns/syntax.hpp"
#include "simd/short_block.hpp"
#include "value/json_text.hpp"
#include "value/pointer.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

format_error uuid_error(std::string_view text) {
    constexpr std::size_t size = 36;
    constexpr std::uint64_t hyphen_places = 1U << 8U | 1U << 13U | 1U << 18U | 1U << 23U;
    constexpr char const* malformed =
        "it is not groups of 8, 4, 4, 4 and 12 digits with hyphens between them";
    if (text.size() != size)
        return {malformed};
    short_block const first{text.data()};
    short_block const middle{text.data() + 8};
    short_block const last{text.data() + 20};
    std::uint64_t const digits =
        first.alphanumeric('f') | middle.alphanumeric('f') << 8U | last.alphanumeric('f') << 20U;
    std::uint64_t const hyphens = middle.equal('-') << 8U;
    if (hyphens != hyphen_places)
        return {malformed};
    if ((digits | hyphens) == first_bits(size))
        return {};
    return {"it has {}, which is not a hexadecimal digit", text.data() + std::countr_one(digits | hyphens)};
}

format_error json_pointer_error(std::string_view text) {
    if (is_json_pointer(text))
        return {};
    return {text.starts_with('/') ? "it has a ~ without 0 or 1 after it" : "it does not start with /"};
}

format_error relative_json_pointer_error(std::string_view text) {
    std::size_t const digits = leading_digits(text);
    if (digits == 0)
        return {"it does not start with a number"};
    if (digits > 1 && text.front() == '0')
        return {"its number has a leading zero"};
    text.remove_prefix(digits);
    if (text.starts_with('/'))
        return json_pointer_error(text);
    return error_unless(text.empty() || text == "#", "only # or a pointer may follow its number");
}

std::string regex_error(std::string_view text) {
    try {
        check_pattern(text);
        return {};
    } catch (pattern_error const& error) {
        return error.what();
    }
}

std::string clause_of(format_error error) {
    std::string clause = error ? error.reason : "";
    if (auto const gap = clause.find("{}"); gap != std::string::npos) {
        char const* end = error.at;
        clause.replace(gap, 2,
                       take_code_point(end) == ' ' ? "a space" : in_quotes(text_between(error.at, end)));
    }
    return clause;
}

template <format_error (*Find)(std::string_view)>
constexpr string_format checked_by(std::string_view name) {
    return {name, [](std::string_view text) { return !Find(text); },
            [](std::string_view text) { return clause_of(Find(text)); }};
}

constexpr std::array formats{
    checked_by<date_time_error>("date-time"),
    checked_by<date_error>("date"),
    checked_by<time_error>("time"),
    checked_by<duration_error>("duration"),
    checked_by<email_error>("email"),
    checked_by<idn_email_error>("idn-email"),
    checked_by<hostname_error>("hostname"),
    checked_by<idn_hostname_error>("idn-hostname"),
    checked_by<ipv4_error>("ipv4"),
    checked_by<ipv6_error>("ipv6"),
    checked_by<uri_error>("uri"),
    checked_by<uri_reference_error>("uri-reference"),
    checked_by<iri_error>("iri"),
    checked_by<iri_reference_error>("iri-reference"),
    checked_by<uri_template_error>("uri-template"),
    checked_by<uuid_error>("uuid"),
    checked_by<json_pointer_error>("json-pointer"),
    checked_by<relative_json_pointer_error>("relative-json-pointer"),
    string_format{"regex", [](std::string_view text) { return regex_error(text).empty(); }, regex_error},
};

} // namespace

string_format const* find_format(std::string_view name) {
    auto const* const found = std::ranges::find(formats, name, &string_format::name);
    return found == formats.end() ? nullptr : found;
}

} // namespace sluice::detail
