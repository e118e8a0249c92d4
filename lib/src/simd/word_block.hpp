#pragma once
// The portable kernel's block: what vector_block.hpp has, on 64-bit words.

#include <array>

#include "simd/byte_set.hpp"

namespace sluice::detail::portable {

template <std::size_t Size>
class block {
public:
    explicit block(char const* bytes) { std::memcpy(words_.data(), bytes, Size); }

    [[nodiscard]] std::uint64_t equal(char value) const {
        return gather([&](std::size_t i) { return bytes_equal(words_[i], value); });
    }
    [[nodiscard]] std::uint64_t less(char value) const {
        unsigned char const limit = byte_of(value);
        return gather([&](std::size_t i) {
            return limit > 0x7F ? bytes_below(words_[i] ^ top_bits, limit - 0x80)
                                : bytes_below(words_[i], limit) | words_[i];
        });
    }
    [[nodiscard]] std::uint64_t same(block const& other) const {
        return gather([&](std::size_t i) { return bytes_equal(words_[i] ^ other.words_[i], '\0'); });
    }
    [[nodiscard]] std::uint64_t below(block const& other) const {
        return gather(
            [&](std::size_t i) { return ~((words_[i] | top_bits) - (other.words_[i] & ~top_bits)); });
    }
    [[nodiscard]] std::uint64_t string_stops() const {
        return gather([&](std::size_t i) {
            return bytes_below(words_[i] ^ in_every_byte('"' ^ ' '), ' ' + 1) | words_[i] |
                   bytes_equal(words_[i], '\\');
        });
    }
    [[nodiscard]] std::uint64_t unusual_leads() const {
        return gather([&](std::size_t i) {
            return bytes_equal(words_[i], '\xE0') | bytes_equal(words_[i], '\xED') |
                   bytes_equal(words_[i] | in_every_byte(1), '\xC1') |
                   bytes_equal(words_[i] | in_every_byte(15), '\xFF');
        });
    }
    [[nodiscard]] std::uint64_t digits() const {
        return gather([&](std::size_t i) { return bytes_below(words_[i] ^ in_every_byte('0'), 10); });
    }
    [[nodiscard]] std::uint64_t brackets(char curly) const {
        return gather([&](std::size_t i) { return bytes_equal(words_[i] | in_every_byte(' '), curly); });
    }
    [[nodiscard]] std::uint64_t outside(byte_set const& set) const {
        std::uint64_t found = 0;
        for (std::size_t at = 0; at < Size; ++at)
            found |=
                static_cast<std::uint64_t>(!set.contains(static_cast<char>(words_[at / 8] >> (at % 8 * 8))))
                << at;
        return found;
    }

private:
    /// `test` answers in the top bit of each byte of a word.
    template <class Test>
    static std::uint64_t gather(Test test) {
        std::uint64_t found = 0;
        for (std::size_t i = 0; i < Size / 8; ++i)
            found |= packed_top_bits(test(i)) << (8 * i);
        return found;
    }

    std::array<std::uint64_t, Size / 8> words_{};
};

} // namespace sluice::detail::portable
