#include "formats/addresses.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "formats/hosts.hpp"
#include "patterns/pattern.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t longest_local_part = 64;

/// `letters` are allowed beside ASCII's, as the inside of a character class.
pattern local_part_grammar(std::string const& letters) {
    std::string const atom = R"([\w!#$%&'*+/=?^`{|}~\-)" + letters + "]+";
    return pattern{"^(?:" + atom + "(?:\\." + atom + R"()*|"(?:[ !#-\[\]-~)" + letters + R"(]|\\[ -~])*")$)"};
}

bool is_local_part(std::string_view text, bool international) {
    static pattern const ascii = local_part_grammar("");
    static pattern const unicode = local_part_grammar(R"(\x80-\u{10FFFF})");
    return text.size() <= longest_local_part &&
           (international ? unicode : ascii).finds(text) == verdict::passed;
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

/// RFC 3987's `ucschar`, as the inside of a character class.
std::string iri_characters() {
    std::string ranges = R"(\xA0-\uD7FF\uF900-\uFDCF\uFDF0-\uFFEF\u{E1000}-\u{EFFFD})";
    for (char const plane : std::string_view{"123456789ABCD"})
        ranges += fmt::format(R"(\u{{{0}0000}}-\u{{{0}FFFD}})", plane);
    return ranges;
}

/// The ABNF of RFC 3986, or of RFC 3987, with any text in the brackets of an IP literal. Boost.URL 1.81 is no
/// judge of this: it accepts a port that is not a number, and an authority with two `@`.
pattern reference_grammar(bool international, bool may_be_relative) {
    auto const one_of = [&](std::string_view marks) {
        return fmt::format(R"((?:[\w.~!$&'()*+,;=\-{}{}]|%[0-9A-Fa-f]{{2}}))",
                           international ? iri_characters() : "", marks);
    };
    std::string const segments = fmt::format("(?:/{}*)*", one_of(":@"));
    std::string const rooted = fmt::format(R"(//(?:{}*@)?(?:\[[^\[\]]*\]|{}*)(?::\d*)?{}|/(?:{}+{})?)",
                                           one_of(":"), one_of(""), segments, one_of(":@"), segments);
    std::string start = fmt::format("[A-Za-z][A-Za-z0-9+.-]*:(?:{}|{}+{}|)", rooted, one_of(":@"), segments);
    if (may_be_relative)
        start += fmt::format("|{}|{}+{}|", rooted, one_of("@"), segments);
    std::string const private_use = R"(\uE000-\uF8FF\u{F0000}-\u{FFFFD}\u{100000}-\u{10FFFD})";
    return pattern{fmt::format(R"(^(?:{})(?:\?{}*)?(?:#{}*)?$)", start,
                               one_of(":@/?" + (international ? private_use : "")), one_of(":@/?"))};
}

template <bool International, bool MayBeRelative>
bool is_reference(std::string_view text) {
    static pattern const grammar = reference_grammar(International, MayBeRelative);
    if (grammar.finds(text) != verdict::passed)
        return false;
    auto const bracket = text.find('[');
    if (bracket == std::string_view::npos)
        return true;
    static pattern const future_address{R"(^[vV][0-9A-Fa-f]+\.[\w.~!$&'()*+,;=:\-]+$)"};
    std::string_view const literal = text.substr(bracket + 1, text.find(']') - bracket - 1);
    return is_ipv6(literal) || future_address.finds(literal) == verdict::passed;
}

} // namespace

bool is_email(std::string_view text) {
    return is_mailbox(text, false);
}
bool is_idn_email(std::string_view text) {
    return is_mailbox(text, true);
}

bool is_uri(std::string_view text) {
    return is_reference<false, false>(text);
}
bool is_uri_reference(std::string_view text) {
    return is_reference<false, true>(text);
}
bool is_iri(std::string_view text) {
    return is_reference<true, false>(text);
}
bool is_iri_reference(std::string_view text) {
    return is_reference<true, true>(text);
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
