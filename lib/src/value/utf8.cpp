#include "value/utf8.hpp"

namespace sluice::detail {

std::size_t utf8_sequence_size(std::string_view text) {
    unsigned const lead = byte_of(text.front());
    if (lead < 0x80)
        return 1;
    std::size_t const size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < size)
        return 0;
    // The second byte's range rules out overlong forms, surrogates and code points past the last.
    unsigned const lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    unsigned const highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    if (byte_of(text[1]) < lowest || byte_of(text[1]) > highest)
        return 0;
    for (std::size_t i = 2; i < size; ++i)
        if (!is_continuation(text[i]))
            return 0;
    return size;
}

void append_code_point(std::string& out, char32_t point) {
    if (point < 0x80) {
        out += static_cast<char>(point);
        return;
    }
    unsigned followers = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    out += static_cast<char>((0xFF80U >> followers) | (point >> (6 * followers)));
    while (followers-- > 0)
        out += static_cast<char>(0x80U | ((point >> (6 * followers)) & 0x3FU));
}

std::size_t count_code_points(std::string_view text) {
    std::size_t continuations = 0;
    std::size_t at = 0;
    for (; at + 8 <= text.size(); at += 8) {
        std::uint64_t const word = load_word(text.data() + at);
        std::uint64_t const ones = (word & ~(word << 1U) & top_bits) >> 7U;
        continuations += (ones * in_every_byte(1)) >> 56U;
    }
    for (; at < text.size(); ++at)
        continuations += is_continuation(text[at]) ? 1 : 0;
    return text.size() - continuations;
}

bool is_utf8(std::string_view text) {
    while (!text.empty()) {
        std::size_t const size = utf8_sequence_size(text);
        if (size == 0)
            return false;
        text.remove_prefix(size);
    }
    return true;
}

} // namespace sluice::detail
