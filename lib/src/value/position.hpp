#pragma once

#include <cstdint>
#include <cstring>
#include <limits>
#include <optional>
#include <string_view>

#include "simd/kernel.hpp"

namespace sluice::detail {

inline constexpr std::uint64_t unbounded = std::numeric_limits<std::uint64_t>::max();

/// A place in the decoded stream.
struct position {
    std::uint64_t offset = 0;
    std::uint64_t line = 1;
    std::uint64_t line_start = 0;

    [[nodiscard]] std::uint64_t column() const { return offset - line_start + 1; }

    /// Moves over `text`, which starts here.
    void advance(std::string_view text) {
        for (auto at = text.find('\n'); at != std::string_view::npos; at = text.find('\n', at + 1)) {
            ++line;
            line_start = offset + at + 1;
        }
        offset += text.size();
    }
    /// Moves over a padded text, and is quicker if the text is long.
    void advance(std::string_view text, kernel const& by) {
        if (std::uint64_t const newlines = by.count_newlines(text); newlines != 0) {
            line += newlines;
            auto const* const last = static_cast<char const*>(memrchr(text.data(), '\n', text.size()));
            line_start = offset + static_cast<std::uint64_t>(last - text.data()) + 1;
        }
        offset += text.size();
    }
};

/// Turns positions in a piece of text that was read by itself into positions in the stream. The piece's
/// offsets are right, but it began at line 1 and did not know where that line starts.
struct text_origin {
    std::uint64_t line = 1;
    std::optional<std::uint64_t> line_start = {}; ///< Empty if positions need no change.

    static text_origin at(position const& begin) { return {begin.line, begin.line_start}; }

    [[nodiscard]] position locate(position const& inside) const {
        return {inside.offset, line + inside.line - 1,
                inside.line == 1 ? line_start.value_or(inside.line_start) : inside.line_start};
    }
};

/// The part of the stream that is in memory, addressed by stream offsets.
struct excerpt {
    char const* data = nullptr;
    std::uint64_t begin = 0;
    std::uint64_t end = 0;

    [[nodiscard]] char const* at(std::uint64_t offset) const { return data + (offset - begin); }
    [[nodiscard]] std::uint64_t offset_of(char const* byte) const {
        return begin + static_cast<std::uint64_t>(byte - data);
    }
    [[nodiscard]] std::string_view between(std::uint64_t from, std::uint64_t to) const {
        return {at(from), to - from};
    }
    [[nodiscard]] std::string_view from(std::uint64_t offset) const { return between(offset, end); }
    [[nodiscard]] excerpt until(std::uint64_t offset) const { return {data, begin, offset}; }
};

} // namespace sluice::detail
