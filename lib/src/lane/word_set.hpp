#pragma once

#include <bit>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "simd/words.hpp"

namespace sluice::detail {

/// Texts of up to eight bytes that are sure to pass, each as a word padded with zeros. A word has two
/// places, so a lookup takes no branch. One that finds no room is left out.
class word_set {
public:
    static constexpr std::size_t max_size = 8;

    explicit word_set(std::span<std::string const> texts)
        : words_(std::bit_ceil(3 * texts.size() + 32), free_place) {
        shift_ -= static_cast<unsigned>(std::countr_zero(words_.size()));
        for (std::string const& text : texts) {
            if (text.size() > max_size || text.find('\0') != std::string::npos)
                continue;
            std::uint64_t word = 0;
            text.copy(reinterpret_cast<char*>(&word), max_size);
            add(word);
        }
    }

    [[nodiscard]] bool has_lost_any() const { return has_lost_any_; }
    /// Eight bytes can be read at the text.
    [[nodiscard, gnu::always_inline]] bool contains(std::string_view text) const {
        return text.size() <= max_size && contains(leading_bytes(text.data(), text.size()));
    }

private:
    [[nodiscard, gnu::always_inline]] bool contains(std::uint64_t word) const {
        return std::min(words_[place_of(word, 0)] ^ word, words_[place_of(word, 1)] ^ word) == 0;
    }
    static constexpr std::uint64_t free_place = UINT64_MAX; ///< No UTF-8 has such bytes.

    [[nodiscard, gnu::always_inline]] std::size_t place_of(std::uint64_t word, unsigned which) const {
        return ((word ^ word >> 29U) * (which == 0 ? 0x9E3779B97F4A7C15ULL : 0xD1342543DE82EF95ULL)) >>
               shift_;
    }

    /// Cuckoo hashing: the word that loses its place moves to its other one.
    void add(std::uint64_t word) {
        constexpr int max_moves = 64;
        std::size_t place = place_of(word, 0);
        for (int move = 0; move < max_moves && word != free_place && !contains(word); ++move) {
            word = std::exchange(words_[place], word);
            place = place_of(word, place == place_of(word, 0) ? 1 : 0);
        }
        has_lost_any_ = has_lost_any_ || (word != free_place && !contains(word));
    }

    std::vector<std::uint64_t> words_;
    unsigned shift_ = 64;
    bool has_lost_any_ = false;
};

} // namespace sluice::detail
