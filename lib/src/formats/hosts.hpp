#pragma once

#include <cstdint>
#include <string_view>

#include "formats/fault.hpp"
#include "simd/short_block.hpp"

namespace sluice::detail {

inline constexpr std::size_t max_label_size = 63;

/// Given a bit for each byte of a text no longer than a label: whether all are letters or marks, and each
/// mark stands between two letters.
constexpr bool are_single_marks_between(std::uint64_t marks, std::uint64_t letters, std::size_t size) {
    return (letters | (marks & (letters << 1U) & (letters >> 1U))) == first_bits(size);
}

format_fault ipv4_fault(std::string_view text);
format_fault ipv6_fault(std::string_view text);

/// RFC 1123. A label that starts with `xn--` must be sound under IDNA2008.
format_fault hostname_fault(std::string_view text);

/// IDNA2008 (RFC 5890 to 5893).
format_fault idn_hostname_fault(std::string_view text);

/// The domain of an internationalised address, which need not be normalised.
format_fault idn_mail_domain_fault(std::string_view text);

} // namespace sluice::detail
