#pragma once
// Plain text is ASCII that stands for itself where it is written.

#include "simd/short_block.hpp"
#include "value/bytes.hpp"

namespace sluice::detail {

/// In a JSON string, the quote and the backslash are not plain.
enum class written : std::uint8_t { on_terminal, in_string };

template <written Where>
constexpr bool is_plain_byte(char c) {
    return byte_of(c) >= ' ' && byte_of(c) < 0x7F &&
           (Where == written::on_terminal || (c != '"' && c != '\\'));
}

/// Whether all 16 bytes of two words are plain.
template <written Where>
bool are_plain_words(std::uint64_t first, std::uint64_t second) {
    short_block const bytes{first, second};
    return (bytes.between(' ', '~') ^ (Where == written::in_string ? bytes.either('"', '\\') : 0)) == 0xFFFF;
}

template <written Where>
bool is_plain_block(char const* bytes) {
    return are_plain_words<Where>(load_word(bytes), load_word(bytes + 8));
}

/// Copies `text`, and returns whether it is plain. The last piece of each size overlaps the one before.
template <written Where>
bool copy_if_plain(std::string_view text, char* out) {
    char const* const bytes = text.data();
    std::size_t const size = text.size();
    auto const both_ends = [&]<class Word>(Word first, Word last) {
        std::memcpy(&first, bytes, sizeof first);
        std::memcpy(&last, bytes + size - sizeof last, sizeof last);
        std::memcpy(out, &first, sizeof first);
        std::memcpy(out + size - sizeof last, &last, sizeof last);
        constexpr std::uint64_t repeat = sizeof(Word) == 8 ? 1 : 0x100000001;
        return are_plain_words<Where>(first * repeat, last * repeat);
    };
    if (size >= 16) {
        for (std::size_t at = 0; at + 16 < size; at += 16) {
            std::memcpy(out + at, bytes + at, 16);
            if (!is_plain_block<Where>(bytes + at))
                return false;
        }
        std::memcpy(out + size - 16, bytes + size - 16, 16);
        return is_plain_block<Where>(bytes + size - 16);
    }
    if (size >= 8)
        return both_ends(std::uint64_t{}, std::uint64_t{});
    if (size >= 4)
        return both_ends(std::uint32_t{}, std::uint32_t{});
    bool is_plain = true;
    for (std::size_t at = 0; at < size; ++at) {
        out[at] = bytes[at];
        is_plain = is_plain && is_plain_byte<Where>(bytes[at]);
    }
    return is_plain;
}

} // namespace sluice::detail
