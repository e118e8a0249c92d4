#include "patterns/byte_set.hpp"

#include <algorithm>
#include <bit>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace sluice::detail {

#ifdef __x86_64__
namespace {

constexpr std::size_t half_vector = 16;

[[gnu::target("avx2")]] inline __m256i load_halves(void const* low, void const* high) {
    return _mm256_set_m128i(_mm_loadu_si128(static_cast<__m128i const*>(high)),
                            _mm_loadu_si128(static_cast<__m128i const*>(low)));
}

/// A bit for each byte that is no member. A shuffle gives 0 where the index has its top bit set, so each
/// table answers for its own half of the bytes.
[[gnu::target("avx2")]] inline std::uint32_t outsiders(__m256i bytes, std::uint8_t const* table) {
    __m256i const ascii = _mm256_shuffle_epi8(load_halves(table, table), bytes);
    __m256i const others = _mm256_shuffle_epi8(load_halves(table + half_vector, table + half_vector),
                                               _mm256_xor_si256(bytes, _mm256_set1_epi8(-0x80)));
    __m256i const high_half = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(7));
    __m256i const bit =
        _mm256_shuffle_epi8(_mm256_set1_epi64x(static_cast<long long>(0x8040201008040201)), high_half);
    __m256i const found = _mm256_and_si256(_mm256_or_si256(ascii, others), bit);
    return static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(found, _mm256_setzero_si256())));
}

/// The text has at least 16 bytes.
[[gnu::target("avx2")]] std::size_t avx2_end_of_run(std::string_view text, std::size_t from,
                                                    std::uint8_t const* table) {
    for (; from + 2 * half_vector < text.size(); from += 2 * half_vector) {
        __m256i const bytes = _mm256_loadu_si256(reinterpret_cast<__m256i const*>(text.data() + from));
        if (std::uint32_t const found = outsiders(bytes, table); found != 0)
            return from + static_cast<std::size_t>(std::countr_zero(found));
    }
    // Two halves cover the rest. They may overlap each other, and what came before.
    std::size_t const high = text.size() - half_vector;
    std::size_t const low = std::min(from, high);
    std::uint64_t const both = outsiders(load_halves(text.data() + low, text.data() + high), table);
    std::uint64_t const found = (both & 0xFFFFU) | (((both >> 16U) | 0x10000U) << (high - low));
    return from + static_cast<std::size_t>(std::countr_zero(found >> (from - low)));
}

} // namespace
#endif

std::size_t byte_set::end_of_run(std::string_view text, std::size_t from) const {
#ifdef __x86_64__
    if (text.size() >= half_vector && __builtin_cpu_supports("avx2"))
        return avx2_end_of_run(text, from, by_low_half_.data());
#endif
    return portable_end_of_run(text, from);
}

std::size_t byte_set::portable_end_of_run(std::string_view text, std::size_t from) const {
    auto const four_at = [&](std::size_t at) {
        return members_[byte_of(text[at])] & members_[byte_of(text[at + 1])] &
               members_[byte_of(text[at + 2])] & members_[byte_of(text[at + 3])];
    };
    while (from + 8 <= text.size() && (four_at(from) & four_at(from + 4)) != 0)
        from += 8;
    while (from < text.size() && contains(text[from]))
        ++from;
    return from;
}

} // namespace sluice::detail
