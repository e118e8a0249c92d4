#include "formats/format.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "formats/hosts.hpp"
#include "formats/mailboxes.hpp"
#include "formats/times.hpp"
#include "formats/uris.hpp"
#include "patterns/syntax.hpp"
#include "simd/short_block.hpp"
#include "value/json_text.hpp"
#include "value/pointer.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

format_fault uuid_fault(std::string_view text) {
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

format_fault json_pointer_fault(std::string_view text) {
    if (is_json_pointer(text))
        return {};
    return {text.starts_with('/') ? "it has a ~ without 0 or 1 after it" : "it does not start with /"};
}

format_fault relative_json_pointer_fault(std::string_view text) {
    std::size_t const digits = std::min(text.find_first_not_of("0123456789"), text.size());
    if (digits == 0)
        return {"it does not start with a number"};
    if (digits > 1 && text.front() == '0')
        return {"its number has a leading zero"};
    text.remove_prefix(digits);
    return text.starts_with('/')
               ? json_pointer_fault(text)
               : fault_unless(text.empty() || text == "#", "only # or a pointer may follow its number");
}

std::string regex_fault(std::string_view text) {
    try {
        check_pattern(text);
        return {};
    } catch (pattern_error const& fault) {
        return fault.what();
    }
}

std::string clause_of(format_fault fault) {
    std::string clause = fault ? fault.reason : "";
    if (auto const gap = clause.find("{}"); gap != std::string::npos) {
        char const* end = fault.at;
        clause.replace(gap, 2,
                       take_code_point(end) == ' ' ? "a space" : in_quotes(text_between(fault.at, end)));
    }
    return clause;
}

template <format_fault (*Find)(std::string_view)>
constexpr string_format judged_by(std::string_view name) {
    return {name, [](std::string_view text) { return !Find(text); },
            [](std::string_view text) { return clause_of(Find(text)); }};
}

constexpr std::array formats{
    judged_by<date_time_fault>("date-time"),
    judged_by<date_fault>("date"),
    judged_by<time_fault>("time"),
    judged_by<duration_fault>("duration"),
    judged_by<email_fault>("email"),
    judged_by<idn_email_fault>("idn-email"),
    judged_by<hostname_fault>("hostname"),
    judged_by<idn_hostname_fault>("idn-hostname"),
    judged_by<ipv4_fault>("ipv4"),
    judged_by<ipv6_fault>("ipv6"),
    judged_by<uri_fault>("uri"),
    judged_by<uri_reference_fault>("uri-reference"),
    judged_by<iri_fault>("iri"),
    judged_by<iri_reference_fault>("iri-reference"),
    judged_by<uri_template_fault>("uri-template"),
    judged_by<uuid_fault>("uuid"),
    judged_by<json_pointer_fault>("json-pointer"),
    judged_by<relative_json_pointer_fault>("relative-json-pointer"),
    string_format{"regex", [](std::string_view text) { return regex_fault(text).empty(); }, regex_fault},
};

} // namespace

string_format const* find_format(std::string_view name) {
    auto const* const found = std::ranges::find(formats, name, &string_format::name);
    return found == formats.end() ? nullptr : found;
}

} // namespace sluice::detail
