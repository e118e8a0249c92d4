#pragma once

#include <optional>
#include <string_view>

#include "stream/splitter.hpp"

namespace sluice::detail {

enum class framing : std::uint8_t {
    document,
    lines,
    sequence,
    undecided, ///< The first value is no array, so it is one record whatever follows.
};

inline constexpr char record_separator = '\x1E';

/// Tells the framing from the input's start, which is no white space. Gives nothing if it takes more input.
std::optional<framing> sniff(std::string_view start, supply more, std::string_view file_name);

} // namespace sluice::detail
