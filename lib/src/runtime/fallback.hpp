#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace sluice::detail {

/// Why a value takes a slower path: from the fast lane to the event engine, or from a range to the stream.
/// A fallback changes no result. `--stats` counts them.
enum class fallback : std::uint8_t {
    malformed,      ///< The value has a syntax error, or is past a limit.
    undecided,      ///< The lane cannot tell the value's verdict.
    too_costly,     ///< The lane has read the value too often, or found too many errors in it.
    long_value,     ///< The value is not whole in memory, or its invalid part is long.
    waiting_errors, ///< The value's errors wait on an alternative of its container.
    named_member,   ///< The member's name matters to a rule of its object, or leads to records.
    memory,         ///< The value needs more memory than work out of turn may take.
};

inline constexpr std::array<std::string_view, 7> fallback_names{
    "malformed", "undecided", "too costly", "long value", "waiting errors", "named member", "memory"};

} // namespace sluice::detail
