#include "formats/hosts.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include <arpa/inet.h>
#include <unicode/idna.h>
#include <unicode/normalizer2.h>
#include <unicode/uniset.h>

#include "patterns/pattern.hpp"
#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t longest_name = 253;

bool is_plain_hostname(std::string_view text) {
    static pattern const grammar{[] {
        std::string const label = "[A-Za-z0-9](?:[A-Za-z0-9-]{0,61}[A-Za-z0-9])?";
        return "^" + label + "(?:\\." + label + ")*$";
    }()};
    return text.size() <= longest_name && grammar.finds(text) == verdict::passed;
}

struct idna_tools {
    idna_tools() {
        if (U_FAILURE(status) != 0)
            throw std::runtime_error{std::string{"cannot load ICU's IDNA data: "} + u_errorName(status)};
        permitted.freeze();
    }

    UErrorCode status = U_ZERO_ERROR;
    std::unique_ptr<icu::IDNA const> idna{icu::IDNA::createUTS46Instance(
        UIDNA_USE_STD3_RULES | UIDNA_CHECK_BIDI | UIDNA_CHECK_CONTEXTJ | UIDNA_CHECK_CONTEXTO |
            UIDNA_NONTRANSITIONAL_TO_ASCII | UIDNA_NONTRANSITIONAL_TO_UNICODE,
        status)};
    icu::Normalizer2 const* composition = icu::Normalizer2::getNFCInstance(status);
    // UTS 46 lets symbols through. This is RFC 5892: letters and digits, less its exclusions, plus its
    // exceptions and the code points that have context rules.
    icu::UnicodeSet permitted{
        icu::UnicodeString{
            uR"([[[[:Ll:][:Lo:][:Lm:][:Mn:][:Mc:][:Nd:][:Lu:]]-[[:hst=L:][:hst=V:][:hst=T:]\u20D0-\u20FF)"
            uR"(\U0001D100-\U0001D24F\u0640\u07FA\u302E\u302F\u3031-\u3035\u303B]])"
            uR"([.\-\u06FD\u06FE\u0F0B\u3007\u00B7\u0375\u05F3\u05F4\u30FB\u200C\u200D]])"},
        status};
};

idna_tools const& tools() {
    static idna_tools const shared;
    return shared;
}

bool is_idna_name(icu::UnicodeString const& name) {
    UErrorCode status = U_ZERO_ERROR;
    icu::IDNAInfo to_ascii;
    icu::IDNAInfo to_unicode;
    icu::UnicodeString ascii;
    icu::UnicodeString unicode;
    tools().idna->nameToASCII(name, ascii, to_ascii, status);
    tools().idna->nameToUnicode(name, unicode, to_unicode, status);
    return U_SUCCESS(status) != 0 && to_ascii.hasErrors() == 0 && to_unicode.hasErrors() == 0 &&
           ascii.endsWith(u".", 1) == 0 && tools().permitted.containsAll(unicode) != 0;
}

/// Nothing longer can be a name, however it is encoded.
icu::UnicodeString bounded_name(std::string_view text) {
    return text.size() > 4 * longest_name ? icu::UnicodeString{} : icu::UnicodeString::fromUTF8(text);
}

bool has_encoded_label(std::string_view text) {
    for (auto at = text.find("--"); at != std::string_view::npos; at = text.find("--", at + 1))
        if (at >= 2 && to_lower(text[at - 2]) == 'x' && to_lower(text[at - 1]) == 'n' &&
            (at == 2 || text[at - 3] == '.'))
            return true;
    return false;
}

} // namespace

bool is_ipv4(std::string_view text) {
    static pattern const grammar{[] {
        std::string const octet = R"((?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d))";
        return "^" + octet + "(?:\\." + octet + "){3}$";
    }()};
    return grammar.finds(text) == verdict::passed;
}
bool is_ipv6(std::string_view text) {
    std::array<char, INET6_ADDRSTRLEN> terminated{};
    in6_addr address{};
    return text.copy(terminated.data(), terminated.size() - 1) == text.size() && !is_one_of('\0', text) &&
           inet_pton(AF_INET6, terminated.data(), &address) == 1;
}

bool is_hostname(std::string_view text) {
    return is_plain_hostname(text) && (!has_encoded_label(text) || is_idna_name(bounded_name(text)));
}

bool is_idn_hostname(std::string_view text) {
    return (is_plain_hostname(text) && text.find("--") == std::string_view::npos) ||
           is_idna_name(bounded_name(text));
}

bool is_idn_mail_domain(std::string_view text) {
    UErrorCode status = U_ZERO_ERROR;
    return is_hostname(text) || is_idna_name(tools().composition->normalize(bounded_name(text), status));
}

} // namespace sluice::detail
