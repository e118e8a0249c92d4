#include "value/utf8.hpp"

#include <unicode/utf8.h>

namespace sluice::detail {

std::size_t utf8_sequence_size(std::string_view text) {
    std::size_t size = 0;
    UChar32 point = 0;
    U8_NEXT(text, size, text.size(), point);
    return point < 0 ? 0 : size;
}

void append_code_point(std::string& out, char32_t point) {
    std::array<char, 4> bytes{};
    out.append(bytes.data(), put_code_point(bytes.data(), point));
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
