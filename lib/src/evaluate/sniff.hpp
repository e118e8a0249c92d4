#pragma once

#include <optional>
#include <string_view>

#include "evaluate/run_job.hpp"

namespace sluice::detail {

enum class framing : std::uint8_t {
    document,
    lines,
    sequence,
    undecided, ///< The first value is no array, so it is one record whatever follows.
};

inline constexpr char record_separator = '\x1E';

/// Tells the framing from the input's start, which is no white space. Gives nothing if it takes more input.
/// `is_hinted`: it is named for lines. `start` has the lane's padding.
std::optional<framing> sniff(std::string_view start, input_state more, bool is_hinted, kernel const& lane);

} // namespace sluice::detail
