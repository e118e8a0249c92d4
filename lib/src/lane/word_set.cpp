#include "lane/word_set.hpp"

#include <bit>
#include <utility>

namespace sluice::detail {

word_set::word_set(std::span<std::string const> texts)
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

/// Cuckoo hashing: the word that loses its place moves to its other one.
void word_set::add(std::uint64_t word) {
    constexpr int max_moves = 64;
    std::size_t place = place_of(word, 0);
    for (int move = 0; move < max_moves && word != free_place && !contains(word); ++move) {
        word = std::exchange(words_[place], word);
        place = place_of(word, place == place_of(word, 0) ? 1 : 0);
    }
    has_lost_any_ = has_lost_any_ || (word != free_place && !contains(word));
}

} // namespace sluice::detail
