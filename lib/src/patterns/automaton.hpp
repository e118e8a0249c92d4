#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "patterns/syntax.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {

/// A deterministic automaton: one table step for each character, whatever the pattern and the text.
class automaton {
public:
    // Both give nothing if the pattern looks around, refers back, or needs too many states.

    /// Finds the pattern anywhere in a text.
    static std::optional<automaton> searching(term const& pattern);
    /// Finds the pattern just before a place, reading backwards.
    static std::optional<automaton> looking_behind(term const& pattern);

    [[nodiscard]] bool finds(std::string_view text) const {
        std::uint32_t state = start_;
        char const* const end = text.data() + text.size();
        for (char const* at = text.data(); at != end && state > matched;) {
            unsigned const byte = byte_of(*at);
            if (byte < 0x80) [[likely]] {
                state = table_[state + ascii_columns_[byte]];
                ++at;
            } else {
                state = table_[state + column_of(take_code_point(at))];
            }
        }
        return accepts_at_end(state);
    }

    /// Adds the bytes that it read to `work`.
    [[nodiscard]] bool finds_before(std::string_view before, std::uint64_t& work) const;

private:
    friend class automaton_builder;

    // A state is the offset of its row, whose first cell says whether the text may end there.
    static constexpr std::uint32_t dead = 0;
    static constexpr std::uint32_t matched = 1;

    [[nodiscard]] bool accepts_at_end(std::uint32_t state) const { return table_[state] != 0; }
    [[nodiscard]] std::uint32_t column_of(char32_t point) const;

    std::vector<std::uint32_t> table_{0, 1};
    std::uint32_t start_ = dead;
    std::array<std::uint8_t, 0x80> ascii_columns_{};
    std::vector<char32_t> range_starts_;
    std::vector<std::uint8_t> range_columns_;
};

} // namespace sluice::detail
