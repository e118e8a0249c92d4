#pragma once
// The walker's leaves. Each function takes a value's first byte and returns the byte after it, or null.

#include "lane/scanner.hpp"

namespace sluice::detail {

/// What a walk brings back besides its verdict.
enum class walk : std::uint8_t { plain, hashing, probing };

template <class Bytes>
class scalar_walker {
protected:
    using scan = scanner<Bytes>;

    explicit scalar_walker(lane_job const& job) : job_{job} {}

    char const* give_up() {
        is_undecided_ = true;
        return nullptr;
    }

    char const* conclude(verdict found, char const* end) {
        return found == verdict::passed ? end : found == verdict::unknown ? give_up() : nullptr;
    }

    template <walk Mode>
    [[gnu::always_inline]] char const* string(shape const& wanted, char const* at) {
        scanned_string const found = scan::string(at + 1);
        if (found.end == nullptr) [[unlikely]]
            return nullptr;
        std::string_view text = text_between(at + 1, found.end);
        bool const fits = found.length >= wanted.min_length && found.length <= wanted.max_length;
        if (!fits || (found.has_escapes && (wanted.reads_strings || Mode == walk::hashing))) [[unlikely]]
            return unusual_string<Mode>(wanted, text);
        if constexpr (Mode == walk::hashing)
            hash_ = hashes_.of_padded_string(text);
        if (!wanted.reads_strings)
            return found.end + 1;
        if ((wanted.allowed_strings != nullptr &&
             wanted.allowed_strings->find_padded(text) == name_index::absent) ||
            (wanted.format != nullptr && !wanted.format->matches(text))) [[unlikely]]
            return nullptr;
        return wanted.regex != nullptr ? conclude(wanted.regex->finds(text), found.end + 1) : found.end + 1;
    }

    template <walk Mode>
    [[gnu::noinline]] char const* unusual_string(shape const& wanted, std::string_view inside) {
        scalar const value = scalar::of_string(unescaped(inside, scratch_.string));
        if constexpr (Mode == walk::hashing)
            hash_ = hashes_.of(value);
        return conclude(judge_all(wanted, value), inside.data() + inside.size() + 1);
    }

    template <walk Mode>
    [[gnu::always_inline]] char const* literal(shape const& wanted, char const* at) {
        struct spelling {
            std::uint64_t word;
            std::uint64_t mask;
        };
        static constexpr std::array<spelling, 4> spellings{
            {{0x65736C6166, 0xFFFFFFFFFF}, {0x6C6C756E, 0xFFFFFFFF}, {0x65757274, 0xFFFFFFFF}, {1, 0}}};
        std::size_t const number = literal_number(*at);
        if ((load_word(at) & spellings[number].mask) != spellings[number].word) [[unlikely]]
            return nullptr;
        if constexpr (Mode == walk::hashing)
            hash_ = hashes_.of_literal(*at);
        return conclude(wanted.literals[number], at + (number == 0 ? 5 : 4));
    }

    /// The value of one to eight digits. Neighbours are joined into pairs, then fours, then the whole.
    [[gnu::always_inline]] static std::uint64_t short_value(char const* digits, unsigned count) {
        std::uint64_t word = (load_word(digits) << (64 - 8 * count)) & in_every_byte(0x0F);
        word = (word * (10 * 256 + 1) >> 8U) & 0x00FF00FF00FF00FFULL;
        word = (word * (100 * 65536 + 1) >> 16U) & 0x0000FFFF0000FFFFULL;
        return word * (10000 * (std::uint64_t{1} << 32U) + 1) >> 32U;
    }

    [[gnu::always_inline]] static std::uint64_t value_of(char const* digits, unsigned count) {
        std::uint64_t value = 0;
        for (; count > 8; count -= 8, digits += 8)
            value = (value + short_value(digits, 8)) * powers_of_ten[std::min(count - 8, 8U)];
        return value + short_value(digits, count);
    }

    /// A plain decimal passes without being converted if the integers on both sides of it do.
    template <walk Mode>
    [[gnu::always_inline]] char const* number(shape const& wanted, char const* at) {
        unsigned const sign = *at == '-' ? 1 : 0;
        std::uint64_t const others = ~(scan::digits(at) >> sign);
        char const* const digits = at + sign;
        unsigned const whole = scan::first_bit(others);
        char const* end = digits + whole;
        unsigned fraction = 0;
        if (*end == '.') {
            fraction = scan::first_bit(others >> (whole + 1));
            end += 1 + fraction;
            if (fraction == 0 || end - at >= 32) [[unlikely]]
                return unusual_number<Mode>(wanted, at);
        }
        if (whole - 1 >= head_digits || (*digits == '0' && whole > 1) || (*end | ' ') == 'e') [[unlikely]]
            return unusual_number<Mode>(wanted, at);
        if (Mode != walk::hashing && wanted.frees_numbers)
            return end;
        std::uint64_t const size = value_of(digits, whole);
        safe_range const& range = fraction == 0 ? wanted.integers : wanted.decimals;
        if (!range.holds(size, sign != 0, fraction != 0)) [[unlikely]]
            return unusual_number<Mode>(wanted, at);
        if constexpr (Mode == walk::hashing) {
            if (size == 0 || whole + fraction > head_digits)
                return unusual_number<Mode>(wanted, at);
            std::uint64_t const all =
                fraction == 0 ? size : size * powers_of_ten[fraction] + value_of(end - fraction, fraction);
            hash_ = hashes_.of_number(all * powers_of_ten[head_digits - whole - fraction], whole, sign != 0);
        }
        return end;
    }

    template <walk Mode>
    [[gnu::noinline]] char const* unusual_number(shape const& wanted, char const* at) {
        std::string_view const spelling = number_at(at);
        if (spelling.empty() || spelling.size() > job_.limits.number_size)
            return nullptr;
        decimal const value = decimal::parse(spelling);
        if constexpr (Mode == walk::hashing)
            hash_ = hashes_.of_number(value);
        return conclude(judge_all(wanted, scalar::of_number(spelling, value)), at + spelling.size());
    }

    lane_job const& job_;
    hasher const& hashes_ = hasher::instance();
    workspace& scratch_ = workspace::of_this_thread();
    digest hash_;               ///< Of the value that a hashing walk has just passed.
    bool is_undecided_ = false; ///< The refusal that is on its way up says nothing about the value.
};

} // namespace sluice::detail
