#include "formats/mailboxes.hpp"

#include <algorithm>

#include "formats/hosts.hpp"
#include "simd/byte_set.hpp"
#include "simd/short_block.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t max_local_part_size = 64;

/// A quick yes for most addresses: letters and digits with single marks between them, one of which is `@`.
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

format_fault quoted_local_part_fault(std::string_view local, bool international) {
    for (std::size_t at = 1; at < local.size(); ++at) {
        if (local[at] == '"')
            return fault_unless(at + 1 == local.size(), "more follows the quoted name before its @");
        bool const is_escaped = local[at] == '\\' && at + 1 < local.size();
        at += is_escaped ? 1 : 0;
        unsigned char const byte = byte_of(local[at]);
        if (byte < ' ' || byte == 0x7F || (byte > 0x7F && (!international || is_escaped)))
            return {"it has {} in the quoted name before its @", &local[at]};
    }
    return {"the quotes before its @ are not closed"};
}

format_fault local_part_fault(std::string_view local, bool international) {
    static constexpr byte_set allowed = alphanumeric_bytes.with("!#$%&'*+-/=?^_`{|}~.");
    if (local.empty())
        return {"nothing stands before its @"};
    if (local.size() > max_local_part_size)
        return {"the name before its @ is longer than 64 bytes"};
    if (local.front() == '"')
        return quoted_local_part_fault(local, international);
    for (char const& byte : local)
        if (!allowed.contains(byte) && (!international || byte_of(byte) < 0x80))
            return {byte == '@' ? "it has more than one @" : "it has {} before its @", &byte};
    return fault_unless(local.front() != '.' && local.back() != '.' &&
                            local.find("..") == std::string_view::npos,
                        "the name before its @ starts or ends with a dot, or has two in a row");
}

format_fault mailbox_fault(std::string_view text, bool international) {
    auto const at = text.rfind('@');
    if (at == std::string_view::npos)
        return {"it has no @"};
    if (format_fault const found = local_part_fault(text.substr(0, at), international))
        return found;
    std::string_view const domain = text.substr(at + 1);
    if (domain.empty())
        return {"no domain follows its @"};
    if (!domain.starts_with('[') || !domain.ends_with(']'))
        return international ? idn_mail_domain_fault(domain) : hostname_fault(domain);
    constexpr std::string_view tag = "ipv6:";
    std::string_view const literal = domain.substr(1, domain.size() - 2);
    bool const is_tagged = std::ranges::equal(literal.substr(0, tag.size()), tag, {}, to_lower);
    return fault_unless(!(is_tagged ? ipv6_fault(literal.substr(tag.size())) : ipv4_fault(literal)),
                        "what stands in its brackets is neither an IPv4 address nor IPv6: and an address");
}

} // namespace

format_fault email_fault(std::string_view text) {
    return is_usual_mailbox(text) ? format_fault{} : mailbox_fault(text, false);
}

format_fault idn_email_fault(std::string_view text) {
    return is_usual_mailbox(text) ? format_fault{} : mailbox_fault(text, true);
}

} // namespace sluice::detail
