#pragma once

#include <span>
#include <string>
#include <vector>

#include "simd/words.hpp"

namespace sluice::detail {

/// Texts of up to eight bytes that are sure to pass, each as a word padded with zeros. A word has two
/// places, so a lookup takes no branch. One that finds no room is left out.
class word_set {
public:
    static constexpr std::size_t max_size = 8;

    explicit word_set(std::span<std::string const> texts);

    [[nodiscard]] bool has_lost_any() const { return has_lost_any_; }
    /// Eight bytes can be read at the text.
    [[nodiscard, gnu::always_inline]] bool contains(std::string_view text) const {
        return text.size() <= max_size && contains(leading_bytes(text.data(), text.size()));
    }

private:
    [[nodiscard, gnu::always_inline]] bool contains(std::uint64_t word) const {
        return ((words_[place_of(word, 0)] == word ? 1U : 0U) |
                (words_[place_of(word, 1)] == word ? 1U : 0U)) != 0;
    }
    static constexpr std::uint64_t free_place = UINT64_MAX; ///< No UTF-8 has such bytes.

    [[nodiscard, gnu::always_inline]] std::size_t place_of(std::uint64_t word, unsigned which) const {
        return ((word ^ word >> 29U) * (which == 0 ? 0x9E3779B97F4A7C15ULL : 0xD1342543DE82EF95ULL)) >>
               shift_;
    }
    void add(std::uint64_t word);

    std::vector<std::uint64_t> words_;
    unsigned shift_ = 64;
    bool has_lost_any_ = false;
};

} // namespace sluice::detail
