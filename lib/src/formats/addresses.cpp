#include "formats/addresses.hpp"

#include <algorithm>

#include <boost/url/parse.hpp>

#include "formats/hosts.hpp"
#include "patterns/pattern.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t longest_local_part = 64;

bool is_local_part(std::string_view text, bool international) {
    static pattern const grammar{[] {
        std::string const atom = R"([\w!#$%&'*+/=?^`{|}~\-\x80-\u{10FFFF}]+)";
        return "^(?:" + atom + "(?:\\." + atom + R"()*|"(?:[ !#-\[\]-~\x80-\u{10FFFF}]|\\[ -~])*")$)";
    }()};
    return text.size() <= longest_local_part && grammar.finds(text) == verdict::passed &&
           (international || std::ranges::all_of(text, [](char c) { return byte_of(c) < 0x80; }));
}

bool is_mailbox(std::string_view text, bool international) {
    auto const at = text.rfind('@');
    if (at == std::string_view::npos || !is_local_part(text.substr(0, at), international))
        return false;
    std::string_view const domain = text.substr(at + 1);
    if (!domain.starts_with('[') || !domain.ends_with(']'))
        return international ? is_idn_mail_domain(domain) : is_hostname(domain);
    constexpr std::string_view tag = "ipv6:";
    std::string_view const literal = domain.substr(1, domain.size() - 2);
    return std::ranges::equal(literal.substr(0, tag.size()), tag, {}, to_lower)
               ? is_ipv6(literal.substr(tag.size()))
               : is_ipv4(literal);
}

bool is_private_use(char32_t point) {
    return (point >= 0xE000 && point <= 0xF8FF) || (point >= 0xF0000 && (point & 0xFFFFU) <= 0xFFFD);
}

/// RFC 3987's `ucschar`.
bool is_iri_character(char32_t point) {
    if (point > 0xFFFF)
        return (point & 0xFFFFU) <= 0xFFFD && (point < 0xE0000 || (point >= 0xE1000 && point < 0xF0000));
    return (point >= 0xA0 && point <= 0xD7FF) || (point >= 0xF900 && point <= 0xFDCF) ||
           (point >= 0xFDF0 && point <= 0xFFEF);
}

/// An IRI may have its own characters wherever a URI may have an escape. Others are left to be refused.
std::string with_escapes_for_iri_characters(std::string_view text) {
    std::string uri;
    bool in_query = false;
    bool in_fragment = false;
    for (char const* at = text.data(); at != text.data() + text.size();) {
        char32_t const point = take_code_point(at);
        in_fragment = in_fragment || point == '#';
        in_query = !in_fragment && (in_query || point == '?');
        if (is_iri_character(point) || (in_query && is_private_use(point)))
            uri += "%80";
        else
            append_code_point(uri, point);
    }
    return uri;
}

} // namespace

bool is_email(std::string_view text) {
    return is_mailbox(text, false);
}
bool is_idn_email(std::string_view text) {
    return is_mailbox(text, true);
}

bool is_uri(std::string_view text) {
    return boost::urls::parse_uri(text).has_value();
}
bool is_uri_reference(std::string_view text) {
    return boost::urls::parse_uri_reference(text).has_value();
}
bool is_iri(std::string_view text) {
    return is_uri(with_escapes_for_iri_characters(text));
}
bool is_iri_reference(std::string_view text) {
    return is_uri_reference(with_escapes_for_iri_characters(text));
}

bool is_uri_template(std::string_view text) {
    static pattern const grammar{[] {
        std::string const escape = "%[0-9A-Fa-f]{2}";
        std::string const letter = "(?:\\w|" + escape + ")";
        std::string const variable = letter + "(?:\\.?" + letter + ")*(?::[1-9]\\d{0,3}|\\*)?";
        return R"(^(?:[^\0- "%<>\\^`{|}\x7F-\x9F]|)" + escape + "|\\{[+#./;?&=,!@|]?" + variable + "(?:," +
               variable + ")*\\})*$";
    }()};
    return grammar.finds(text) == verdict::passed;
}

} // namespace sluice::detail
