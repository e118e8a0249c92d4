#include "formats/format.hpp"

#include <algorithm>
#include <array>

#include "formats/addresses.hpp"
#include "formats/hosts.hpp"
#include "formats/times.hpp"
#include "patterns/pattern.hpp"
#include "value/pointer.hpp"

namespace sluice::detail {
namespace {

bool is_uuid(std::string_view text) {
    static pattern const grammar{"^[0-9A-Fa-f]{8}(?:-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}$"};
    return grammar.finds(text) == verdict::passed;
}

bool take_index(std::string_view& text) {
    std::size_t const digits = std::min(text.find_first_not_of("0123456789"), text.size());
    bool const is_sound = digits == 1 || (digits > 1 && text.front() != '0');
    text.remove_prefix(digits);
    return is_sound;
}

bool is_relative_json_pointer(std::string_view text) {
    return take_index(text) && (text == "#" || is_json_pointer(text));
}

bool is_regex(std::string_view text) {
    try {
        parse_pattern(text);
        return true;
    } catch (pattern_error const&) {
        return false;
    }
}

constexpr std::array formats{
    string_format{"date-time", is_date_time},
    string_format{"date", is_date},
    string_format{"time", is_time},
    string_format{"duration", is_duration},
    string_format{"email", is_email},
    string_format{"idn-email", is_idn_email},
    string_format{"hostname", is_hostname},
    string_format{"idn-hostname", is_idn_hostname},
    string_format{"ipv4", is_ipv4},
    string_format{"ipv6", is_ipv6},
    string_format{"uri", is_uri},
    string_format{"uri-reference", is_uri_reference},
    string_format{"iri", is_iri},
    string_format{"iri-reference", is_iri_reference},
    string_format{"uri-template", is_uri_template},
    string_format{"uuid", is_uuid},
    string_format{"json-pointer", is_json_pointer},
    string_format{"relative-json-pointer", is_relative_json_pointer},
    string_format{"regex", is_regex},
};

} // namespace

string_format const* find_format(std::string_view name) {
    auto const* const found = std::ranges::find(formats, name, &string_format::name);
    return found == formats.end() ? nullptr : found;
}

} // namespace sluice::detail
