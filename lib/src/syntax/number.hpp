#pragma once
// The grammar of JSON's numbers.

#include <cstddef>
#include <string_view>

namespace sluice::detail {

/// The size of the well-formed number that `text` starts with, or 0.
std::size_t number_size(std::string_view text);

/// Whether a well-formed number's exponent lies beyond ±2,147,483,647.
bool has_huge_exponent(std::string_view number);

} // namespace sluice::detail
