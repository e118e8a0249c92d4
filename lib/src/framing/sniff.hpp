#pragma once

#include "framing/consumer.hpp"

namespace sluice::detail {

enum class framing : std::uint8_t {
    document,
    lines,
    sequence,
    undecided, ///< The first value is no array, so it is one record whatever follows.
};

inline constexpr char record_separator = '\x1E';
/// The most of an input that decides its framing.
inline constexpr std::size_t max_sniff_size = 1U << 20U;

/// Nothing if the options leave it to the content.
std::optional<framing> framing_of(options const& options);

/// How many bytes of white space and byte-order marks the text starts with.
std::size_t gap_size(std::string_view text);

/// Tells the framing from the input's start, which is no white space. Gives nothing if it takes more input.
/// `is_hinted`: it is named for lines. `start` is padded.
std::optional<framing> sniff(std::string_view start, input_state more, bool is_hinted, kernel const& by);

} // namespace sluice::detail
