#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace sluice::detail {

/// Why a value takes a slower path: from the fast lane to the event engine, or from a range to the stream.
/// A fallback changes no result. `--stats` counts them.
enum class fallback : std::uint8_t {
    malformed,      ///< It has a syntax error, or is past a limit.
    undecided,      ///< The lane cannot tell its verdict.
    too_costly,     ///< The lane has read it again too often, or has found too much wrong with it.
    long_value,     ///< It is not whole in memory, or the part that is wrong is long.
    waiting_errors, ///< Its errors wait on an alternative of its container.
    named_member,   ///< Its name concerns its object, or leads to records.
    memory,         ///< It needs more memory than work out of turn may take.
};

inline constexpr std::array<std::string_view, 7> fallback_names{
    "malformed", "undecided", "too costly", "long value", "waiting errors", "named member", "memory"};

} // namespace sluice::detail
