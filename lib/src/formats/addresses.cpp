// IP addresses, host names and email addresses.

#include <algorithm>
#include <array>
#include <memory>
#include <stdexcept>

#include <arpa/inet.h>
#include <unicode/idna.h>
#include <unicode/normalizer2.h>
#include <unicode/uniset.h>

#include "formats/checks.hpp"
#include "simd/byte_set.hpp"
#include "simd/short_block.hpp"
#include "value/bytes.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t max_name_size = 253;
constexpr std::size_t max_label_size = 63;
constexpr std::size_t max_local_part_size = 64;

constexpr char const* name_too_long = "the host name is longer than 253 characters";
constexpr char const* label_too_long = "a label of the host name is longer than 63 characters";
constexpr char const* empty_label = "the host name starts or ends with a dot, or has two in a row";
constexpr char const* hyphen_at_edge = "a label of the host name starts or ends with a hyphen";

/// Given a bit for each byte of a text no longer than a label: whether all are letters or marks, and each
/// mark stands between two letters.
constexpr bool are_single_marks_between(std::uint64_t marks, std::uint64_t letters, std::size_t size) {
    return (letters | (marks & (letters << 1U) & (letters >> 1U))) == first_bits(size);
}

/// Accepts most names, seven times as fast: letters and digits, with single dots and hyphens between them.
[[gnu::always_inline]] inline bool is_usual_hostname(std::string_view text) {
    if (text.size() < 4 || text.size() > max_label_size)
        return false;
    std::uint64_t letters = 0;
    std::uint64_t marks = 0;
    for_each_block(text, [&](short_block block, std::size_t offset) {
        letters |= block.alphanumeric() << offset;
        marks |= block.between('-', '.') << offset;
    });
    return are_single_marks_between(marks, letters, text.size());
}

format_error plain_hostname_error(std::string_view text) {
    static constexpr byte_set label_bytes = alphanumeric_bytes.with("-");
    if (text.empty())
        return {"it is empty"};
    for (std::size_t start = 0; start <= text.size();) {
        std::size_t const end = label_bytes.end_of_run(text, start);
        if (end != text.size() && text[end] != '.')
            return {"it has {}, which a host name may not have", &text[end]};
        if (end == start)
            return {empty_label};
        if (text[start] == '-' || text[end - 1] == '-')
            return {hyphen_at_edge};
        if (end - start > max_label_size)
            return {label_too_long};
        start = end + 1;
    }
    return error_unless(text.size() <= max_name_size, name_too_long);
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

format_error first_idna_error(std::uint32_t errors) {
    constexpr std::array<std::pair<std::uint32_t, char const*>, 9> reasons{{
        {UIDNA_ERROR_EMPTY_LABEL, empty_label},
        {UIDNA_ERROR_LABEL_TOO_LONG, label_too_long},
        {UIDNA_ERROR_DOMAIN_NAME_TOO_LONG, name_too_long},
        {UIDNA_ERROR_LEADING_HYPHEN | UIDNA_ERROR_TRAILING_HYPHEN, hyphen_at_edge},
        {UIDNA_ERROR_PUNYCODE | UIDNA_ERROR_INVALID_ACE_LABEL,
         "a label that starts with xn-- is not sound Punycode"},
        {UIDNA_ERROR_HYPHEN_3_4, "a label of the host name has hyphens in its third and fourth places"},
        {UIDNA_ERROR_LEADING_COMBINING_MARK, "a label of the host name starts with a combining mark"},
        {UIDNA_ERROR_BIDI, "the host name breaks the rules for right-to-left text"},
        {UINT32_MAX, "the host name has a character that IDNA2008 does not allow there"},
    }};
    for (auto const& [bits, reason] : reasons)
        if ((errors & bits) != 0)
            return {reason};
    return {};
}

format_error idna_error(std::string_view text, bool normalizes = false) {
    // Nothing longer can be a name, however it is encoded.
    if (text.empty() || text.size() > 4 * max_name_size)
        return {text.empty() ? "it is empty" : name_too_long};
    UErrorCode status = U_ZERO_ERROR;
    icu::UnicodeString name = icu::UnicodeString::fromUTF8(text);
    if (normalizes)
        name = tools().composition->normalize(name, status);
    icu::IDNAInfo to_ascii;
    icu::IDNAInfo to_unicode;
    icu::UnicodeString ascii;
    icu::UnicodeString unicode;
    tools().idna->nameToASCII(name, ascii, to_ascii, status);
    tools().idna->nameToUnicode(name, unicode, to_unicode, status);
    std::uint32_t errors = to_ascii.getErrors() | to_unicode.getErrors();
    if (ascii.endsWith(u".", 1) != 0)
        errors |= UIDNA_ERROR_EMPTY_LABEL;
    if (U_FAILURE(status) != 0 || tools().permitted.containsAll(unicode) == 0)
        errors |= UIDNA_ERROR_DISALLOWED;
    return first_idna_error(errors);
}

bool has_encoded_label(std::string_view text) {
    for (auto at = text.find("--"); at != std::string_view::npos; at = text.find("--", at + 1))
        if (at >= 2 && to_lower(text[at - 2]) == 'x' && to_lower(text[at - 1]) == 'n' &&
            (at == 2 || text[at - 3] == '.'))
            return true;
    return false;
}

[[gnu::noinline]] format_error any_hostname_error(std::string_view text) {
    format_error const found = plain_hostname_error(text);
    return found || !has_encoded_label(text) ? found : idna_error(text);
}

/// Accepts most addresses, five times as fast: letters and digits with single marks between them, one an `@`.
bool is_usual_mailbox(std::string_view text) {
    if (text.size() < 4 || text.size() > max_label_size)
        return false;
    std::uint64_t letters = 0;
    std::uint64_t at_signs = 0;
    std::uint64_t host_marks = 0;
    std::uint64_t local_marks = 0;
    for_each_block(text, [&](short_block block, std::size_t offset) {
        letters |= block.alphanumeric() << offset;
        at_signs |= block.equal('@') << offset;
        host_marks |= block.between('-', '.') << offset;
        local_marks |= block.either('_', '+') << offset;
    });
    return at_signs != 0 && (at_signs & (at_signs - 1)) == 0 && local_marks < at_signs &&
           are_single_marks_between(at_signs | host_marks | local_marks, letters, text.size());
}

format_error quoted_local_part_error(std::string_view local, bool international) {
    for (std::size_t at = 1; at < local.size(); ++at) {
        if (local[at] == '"')
            return error_unless(at + 1 == local.size(), "more follows the quoted name before its @");
        bool const is_escaped = local[at] == '\\' && at + 1 < local.size();
        at += is_escaped ? 1 : 0;
        unsigned char const byte = byte_of(local[at]);
        if (byte < ' ' || byte == 0x7F || (byte > 0x7F && (!international || is_escaped)))
            return {"it has {} in the quoted name before its @", &local[at]};
    }
    return {"the quotes before its @ are not closed"};
}

format_error local_part_error(std::string_view local, bool international) {
    static constexpr byte_set allowed = alphanumeric_bytes.with("!#$%&'*+-/=?^_`{|}~.");
    if (local.empty())
        return {"nothing stands before its @"};
    if (local.size() > max_local_part_size)
        return {"the name before its @ is longer than 64 bytes"};
    if (local.front() == '"')
        return quoted_local_part_error(local, international);
    for (char const& byte : local)
        if (!allowed.contains(byte) && (!international || byte_of(byte) < 0x80))
            return {byte == '@' ? "it has more than one @" : "it has {} before its @", &byte};
    if (local.front() == '.' || local.back() == '.' || local.find("..") != std::string_view::npos)
        return {"the name before its @ starts or ends with a dot, or has two in a row"};
    return {};
}

format_error mailbox_error(std::string_view text, bool international) {
    auto const at = text.rfind('@');
    if (at == std::string_view::npos)
        return {"it has no @"};
    if (format_error const found = local_part_error(text.substr(0, at), international))
        return found;
    std::string_view const domain = text.substr(at + 1);
    if (domain.empty())
        return {"no domain follows its @"};
    if (!domain.starts_with('[') || !domain.ends_with(']')) {
        format_error const found = hostname_error(domain);
        return found && international ? idna_error(domain, true) : found; // A domain need not be normalised.
    }
    constexpr std::string_view tag = "ipv6:";
    std::string_view const literal = domain.substr(1, domain.size() - 2);
    bool const is_tagged = std::ranges::equal(literal.substr(0, tag.size()), tag, {}, to_lower);
    return error_unless(!(is_tagged ? ipv6_error(literal.substr(tag.size())) : ipv4_error(literal)),
                        "what stands in its brackets is neither an IPv4 address nor IPv6: and an address");
}

} // namespace

format_error ipv4_error(std::string_view text) {
    constexpr char const* malformed = "it is not four numbers with dots between them";
    if (text.size() < 7 || text.size() > 15)
        return {malformed};
    short_block const block = short_block::padded(text);
    std::uint64_t const digits = block.between('0', '9');
    std::uint64_t const dots = block.equal('.');
    auto const without_first = [](std::uint64_t bits) { return bits & (bits - 1); };
    std::uint64_t const third_dot = without_first(without_first(dots));
    if (!are_single_marks_between(dots, digits, text.size()) || third_dot == 0 ||
        without_first(third_dot) != 0)
        return {malformed};
    // Each bit stands for the number that starts at its byte.
    std::uint64_t const two_digits = digits & ~(digits << 1U) & (digits >> 1U);
    std::uint64_t const three_digits = two_digits & (digits >> 2U);
    if ((two_digits & block.equal('0')) != 0)
        return {"a number in it has a leading zero"};
    std::uint64_t const over_5 = block.between('6', '9');
    std::uint64_t const over_55 = over_5 | (block.equal('5') & (over_5 >> 1U));
    std::uint64_t const over_255 = block.between('3', '9') | (block.equal('2') & (over_55 >> 1U));
    return error_unless((three_digits & (over_255 | (digits >> 3U))) == 0, "a number in it is over 255");
}

format_error ipv6_error(std::string_view text) {
    static constexpr byte_set allowed = byte_set{}.with("0123456789ABCDEFabcdef:.");
    if (std::size_t const end = allowed.end_of_run(text, 0); end != text.size())
        return {text[end] == '%'   ? "it has a zone after %, which is no part of an address"
                : text[end] == '/' ? "it has a prefix length after /, which is no part of an address"
                                   : "it has {}, which is not a hexadecimal digit",
                &text[end]};
    std::array<char, INET6_ADDRSTRLEN> terminated{};
    in6_addr address{};
    if (text.copy(terminated.data(), terminated.size() - 1) == text.size() &&
        inet_pton(AF_INET6, terminated.data(), &address) == 1)
        return {};
    if (text.find("::") != text.rfind("::"))
        return {"it has :: more than once"};
    return {"it is not eight groups of up to four digits, or fewer with ::"};
}

format_error hostname_error(std::string_view text) {
    return is_usual_hostname(text) ? format_error{} : any_hostname_error(text);
}

format_error idn_hostname_error(std::string_view text) {
    if (is_usual_hostname(text) || (!plain_hostname_error(text) && text.find("--") == std::string_view::npos))
        return {};
    return idna_error(text);
}

format_error email_error(std::string_view text) {
    return is_usual_mailbox(text) ? format_error{} : mailbox_error(text, false);
}

format_error idn_email_error(std::string_view text) {
    return is_usual_mailbox(text) ? format_error{} : mailbox_error(text, true);
}

} // namespace sluice::detail
