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
        std::size_t state = start_;
        auto const step = [&](char c) { state = (table_.data() + byte_columns_[byte_of(c)])[state]; };
        std::size_t at = 0;
        for (; at + 4 <= text.size() && state > foreign_; at += 4) {
            step(text[at]);
            step(text[at + 1]);
            step(text[at + 2]);
            step(text[at + 3]);
        }
        for (; at < text.size() && state > foreign_; ++at)
            step(text[at]);
        return state == foreign_ ? finds_by_code_point(text) : accepts_at_end(state);
    }

    /// Adds the bytes that it read to `work`.
    [[nodiscard]] bool finds_before(std::string_view before, std::uint64_t& work) const;

private:
    friend class automaton_builder;

    // A state is the offset of its row, whose first cell says whether the text may end there. The first three
    // are never left: dead, matched, and foreign, which the last column leads to on a byte that is not ASCII.
    static constexpr std::uint32_t dead = 0;

    [[nodiscard]] bool accepts_at_end(std::size_t state) const { return table_[state] != 0; }
    [[nodiscard]] std::uint32_t column_of(char32_t point) const;
    [[nodiscard]] bool finds_by_code_point(std::string_view text) const;

    std::vector<std::uint32_t> table_;
    std::uint32_t start_ = dead;
    std::uint32_t foreign_ = dead;
    std::array<std::uint8_t, 256> byte_columns_{};
    std::vector<char32_t> range_starts_;
    std::vector<std::uint8_t> range_columns_;
};

} // namespace sluice::detail
