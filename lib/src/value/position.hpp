#pragma once

#include <cstdint>
#include <limits>
#include <string_view>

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
