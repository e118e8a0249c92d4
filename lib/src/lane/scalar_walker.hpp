#pragma once
// The walker's leaves. Each function takes a value's first byte and returns the byte after it, or null.

#include "lane/scanner.hpp"

namespace sluice::detail {

/// What a walk brings back besides its verdict.
enum class walk : std::uint8_t {
    plain,
    /// A sum of a few bytes of each scalar. Equal values have equal sketches, so unequal sketches prove that
    /// items differ, at a fraction of the cost of their digests.
    sketching,
    hashing,
    probing,
};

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

    [[gnu::always_inline]] static std::uint64_t leading_bytes(char const* bytes, std::size_t count) {
        static constexpr auto masks = [] {
            std::array<std::uint64_t, 9> made{};
            for (std::size_t i = 1; i < made.size(); ++i)
                made[i] = made[i - 1] << 8U | 0xFFU;
            return made;
        }();
        return load_word(bytes) & masks[std::min<std::size_t>(count, 8)];
    }

    template <class Entry, std::size_t Size>
    static Entry& entry_at(std::array<Entry, Size>& table, std::uint64_t number) {
        return table[number % Size];
    }
    static std::uint64_t scattered(std::uint64_t word) {
        return (word ^ word >> 32U) * 0x9E3779B97F4A7C15ULL >> 48U;
    }
    static std::uint64_t hash_of_ends(std::string_view text, std::uint64_t owner) {
        std::size_t const last = std::max<std::size_t>(text.size(), 8) - 8;
        return scattered(leading_bytes(text.data(), text.size()) +
                         31 * leading_bytes(text.data() + last, text.size()) + owner);
    }
    [[gnu::always_inline]] static bool starts_with(std::array<char, 32> const& known, std::string_view text) {
        using block = typename scan::narrow;
        return scan::first_bit(~block{text.data()}.same(block{known.data()})) >= text.size();
    }

    /// Eight bytes can be read at `text`, whatever its size.
    [[gnu::always_inline]] void sketch(std::string_view text, std::uint64_t more = 0) {
        std::size_t const last = std::max<std::size_t>(text.size(), 8) - 8;
        std::uint64_t const sum = leading_bytes(text.data(), text.size()) + text.size() + more +
                                  std::rotl(leading_bytes(text.data() + last / 2, text.size()), 21) +
                                  std::rotl(leading_bytes(text.data() + last, text.size()), 42);
        sketch_ += std::rotl(sum * 0x9E3779B97F4A7C15ULL, 29) * (sum | 1U);
    }

    template <walk Mode>
    [[gnu::always_inline]] void note_string(std::string_view text) {
        if constexpr (Mode == walk::hashing)
            hash_ = hashes_.of_padded_string(text);
        if constexpr (Mode == walk::sketching)
            sketch(text);
    }

    template <walk Mode>
    [[gnu::always_inline]] char const* string(shape const& wanted, char const* at) {
        char const* const inside = at + 1;
        std::size_t const size = scan::plain_size(inside);
        if (inside[size] != '"') [[unlikely]]
            return long_string<Mode>(wanted, inside);
        note_string<Mode>({inside, size});
        return wanted.free_sizes.holds(size) ? inside + size + 1 : tested_string(wanted, inside, size);
    }

    template <walk Mode>
    [[gnu::noinline]] char const* long_string(shape const& wanted, char const* inside) {
        scanned_string const found = scan::long_string(inside);
        if (found.end == nullptr)
            return nullptr;
        std::string_view text = text_between(inside, found.end);
        if (found.length == text.size()) {
            note_string<Mode>(text);
            return wanted.free_sizes.holds(text.size()) ? found.end + 1
                                                        : tested_string(wanted, inside, text.size());
        }
        bool const fits = wanted.lengths.holds(found.length);
        bool const is_read =
            !fits || wanted.allowed_strings != nullptr || wanted.regex != nullptr || wanted.format != nullptr;
        if (found.has_escapes && (is_read || Mode != walk::plain)) {
            std::size_t const size = unescaped(text, scratch_.string).size();
            text = {scratch_.string.append(16, '\0').data(), size};
        }
        note_string<Mode>(text);
        if (!is_read)
            return found.end + 1;
        return conclude(fits ? judge_text(wanted, text) : judge_string(wanted, text), found.end + 1);
    }

    [[gnu::noinline]] static verdict judge_string(shape const& wanted, std::string_view text) {
        return judge_all(wanted, scalar::of_string(text));
    }

    [[gnu::always_inline]] static verdict judge_text(shape const& wanted, std::string_view text) {
        if ((wanted.allowed_strings != nullptr &&
             wanted.allowed_strings->find_padded(text) == name_index::absent) ||
            (wanted.format != nullptr && !wanted.format->matches(text))) [[unlikely]]
            return verdict::failed;
        return wanted.regex != nullptr ? wanted.regex->finds(text) : verdict::passed;
    }

    [[gnu::always_inline]] static bool has_spacing(std::string_view text, spacing spaces) {
        if (spaces != spacing::nowhere)
            return spaces == spacing::anywhere || (text.front() != ' ' && text.back() != ' ');
        for (std::size_t at = 0;; at += 64) {
            std::size_t const plain =
                at +
                static_cast<std::size_t>(std::countr_zero(typename scan::wide{text.data() + at}.equal(' ')));
            if (plain >= text.size() || plain != at + 64)
                return plain >= text.size();
        }
    }

    template <class Block>
    [[gnu::always_inline]] static std::uint64_t places_within(Block const& bytes, byte_ranges const& ranges) {
        std::uint64_t within = 0;
        for (std::size_t i = 0; i == 0 || i < ranges.row_count; ++i)
            within |= Block{ranges.rows[i].before_first.data()}.below(bytes) &
                      ~Block{ranges.rows[i].last.data()}.below(bytes);
        return within;
    }

    [[gnu::always_inline]] static bool is_in_ranges(std::string_view text, byte_ranges const& ranges) {
        if (text.size() >= byte_ranges::places || (ranges.sizes >> text.size() & 1U) == 0)
            return false;
        std::uint64_t const within = text.size() <= 32
                                         ? places_within(typename scan::narrow{text.data()}, ranges)
                                         : places_within(typename scan::wide{text.data()}, ranges);
        return (~within & ((std::uint64_t{1} << text.size()) - 1)) == 0;
    }

    [[gnu::always_inline]] static bool is_in(word_set const& listed, std::string_view text) {
        return text.size() <= word_set::longest && listed.contains(leading_bytes(text.data(), text.size()));
    }

    /// The string is ASCII without escapes. Each kind of test is apart, so that it saves only the registers
    /// that it needs.
    [[gnu::noinline]] char const* tested_string(shape const& wanted, char const* inside, std::size_t size) {
        if (!wanted.lengths.holds(size) || wanted.test == string_test::several) [[unlikely]]
            return unusual_string(wanted, inside, size);
        if (wanted.test == string_test::short_list && is_in(*wanted.short_strings, {inside, size}))
            return inside + size + 1;
        if (wanted.test <= string_test::short_list)
            return listed_string(wanted, inside, size);
        if (wanted.test == string_test::ranges ? is_in_ranges({inside, size}, *wanted.shortcuts->ranges)
                                               : size - 1 < wanted.shortcuts->longest_text &&
                                                     has_spacing({inside, size}, wanted.shortcuts->spaces))
            return inside + size + 1;
        return matched_string(wanted, inside, size);
    }
    [[gnu::noinline]] char const* listed_string(shape const& wanted, char const* inside, std::size_t size) {
        return wanted.allowed_strings->find_padded({inside, size}) != name_index::absent ? inside + size + 1
                                                                                         : nullptr;
    }
    [[gnu::noinline]] char const* matched_string(shape const& wanted, char const* inside, std::size_t size) {
        return conclude(wanted.regex->finds({inside, size}), inside + size + 1);
    }
    [[gnu::noinline]] char const* unusual_string(shape const& wanted, char const* inside, std::size_t size) {
        return conclude(wanted.lengths.holds(size) ? judge_text(wanted, {inside, size})
                        : size < 32                ? recalled_verdict(wanted, {inside, size})
                                                   : judge_string(wanted, {inside, size}),
                        inside + size + 1);
    }

    /// Short strings are mostly words from a small set.
    [[gnu::always_inline]] verdict recalled_verdict(shape const& wanted, std::string_view text) {
        std::uint64_t const owner = wanted.id * 64 + text.size() + 1;
        known_string& known = entry_at(scratch_.guesses->strings, hash_of_ends(text, owner));
        if (known.owner != owner || !starts_with(known.text, text)) {
            known = {{}, owner, judge_string(wanted, text)};
            std::memcpy(known.text.data(), text.data(), known.text.size());
        }
        return known.found;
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
        if constexpr (Mode == walk::sketching)
            sketch_ += spellings[number].word;
        if (wanted.literals[number] != verdict::passed) [[unlikely]]
            return conclude(wanted.literals[number], nullptr);
        return at + (number == 0 ? 5 : 4);
    }

    /// The value of one to eight digits. Neighbours are joined into pairs, then fours, then the whole.
    [[gnu::always_inline]] static std::uint64_t short_value(char const* digits, std::size_t count) {
        std::uint64_t word = (load_word(digits) << (64 - 8 * count)) & in_every_byte(0x0F);
        word = (word * (10 * 256 + 1) >> 8U) & 0x00FF00FF00FF00FFULL;
        word = (word * (100 * 65536 + 1) >> 16U) & 0x0000FFFF0000FFFFULL;
        return word * (10000 * (std::uint64_t{1} << 32U) + 1) >> 32U;
    }

    [[gnu::always_inline]] static std::uint64_t value_of(char const* digits, std::size_t count) {
        std::uint64_t value = 0;
        for (; count > 8; count -= 8, digits += 8)
            value = (value + short_value(digits, 8)) * powers_of_ten[std::min<std::size_t>(count - 8, 8)];
        return value + short_value(digits, count);
    }

    /// A number without an exponent, which lies within one block.
    struct plain_number {
        char const* digits;
        std::size_t whole;
        std::size_t fraction;
        bool is_negative;

        [[nodiscard]] char const* end() const { return digits + whole + (fraction != 0 ? 1 + fraction : 0); }
    };

    /// It has at most 19 digits.
    [[gnu::always_inline]] static decimal decimal_of(plain_number number) {
        std::uint64_t all = value_of(number.digits, number.whole);
        if (number.fraction != 0)
            all = all * powers_of_ten[number.fraction] +
                  value_of(number.digits + number.whole + 1, number.fraction);
        std::size_t size = number.whole + number.fraction;
        auto magnitude = static_cast<std::int64_t>(number.whole);
        if (*number.digits == '0') [[unlikely]] {
            if (all == 0)
                return {};
            for (; all < powers_of_ten[size - 1]; --size)
                --magnitude;
        }
        return {all * powers_of_ten[head_digits - size], magnitude, number.is_negative, {}};
    }

    /// Most numbers pass by their count of digits and the first few, without being converted.
    template <walk Mode>
    [[gnu::always_inline]] char const* number(shape const& wanted, char const* at) {
        std::size_t const sign = *at == '-' ? 1 : 0;
        std::uint64_t const others = ~(typename scan::narrow{at}.digits() >> sign);
        char const* const digits = at + sign;
        std::size_t const whole = scan::first_bit(others);
        scalar_shape::digit_keys const& free = wanted.free_digits[2 * sign + (*digits == '0' ? 1 : 0)];
        std::uint64_t const key = digits_key(digits, whole);
        char const* end = digits + whole;
        std::size_t fraction = 0;
        if (*end == '.') {
            fraction = scan::first_bit(others >> (whole + 1));
            end += 1 + fraction;
            if (!free.decimals.holds(key) || fraction - 1 >= wanted.most_fraction_digits || end - at >= 32)
                [[unlikely]]
                return bounded_number<Mode>(wanted, at, whole, end);
        } else if (!free.integers.holds(key)) [[unlikely]] {
            return bounded_number<Mode>(wanted, at, whole, end);
        }
        if ((*end | ' ') == 'e' || (Mode == walk::hashing && whole + fraction > head_digits)) [[unlikely]]
            return bounded_number<Mode>(wanted, at, whole, end);
        note_number<Mode>({digits, whole, fraction, sign != 0});
        return end;
    }

    template <walk Mode>
    [[gnu::always_inline]] void note_number(plain_number number) {
        if constexpr (Mode == walk::hashing) {
            decimal const value = decimal_of(number);
            hash_ = hashes_.of_number(value.head, value.magnitude, value.negative);
        }
        if constexpr (Mode == walk::sketching) // Zeros at the end of the fraction count for nothing.
            sketch({number.digits, number.whole},
                   (leading_bytes(number.digits + number.whole + 1, number.fraction) & in_every_byte(0x0F))
                       << 4U);
    }

    /// A plain decimal passes without being converted if the integers on both sides of it do.
    template <walk Mode>
    [[gnu::noinline]] char const* bounded_number(shape const& wanted, char const* at, std::size_t whole,
                                                 char const* end) {
        char const* const digits = at + (*at == '-' ? 1 : 0);
        bool const has_point = end != digits + whole;
        plain_number const number{
            digits, whole, has_point ? static_cast<std::size_t>(end - digits) - whole - 1 : 0, digits != at};
        if (whole - 1 >= head_digits || (*digits == '0' && whole > 1) ||
            (has_point && number.fraction == 0) || end - at >= 32 ||
            (Mode == walk::hashing && whole + number.fraction > head_digits))
            return unusual_number<Mode>(wanted, at);
        if ((*end | ' ') == 'e')
            return Mode == walk::plain ? scaled_number(wanted, number) : unusual_number<Mode>(wanted, at);
        note_number<Mode>(number);
        if (wanted.short_numbers && is_in(*wanted.short_numbers, text_between(at, end)))
            return end;
        std::uint64_t const size = value_of(digits, whole);
        if ((has_point ? wanted.decimals : wanted.integers).holds(size, number.is_negative, has_point) ||
            (!has_point && wanted.multiples.holds(size, number.is_negative, false) &&
             size % wanted.divisor == 0))
            return end;
        if (!has_point && whole < head_digits &&
            !wanted.possible_integers.holds(size, number.is_negative, false))
            return nullptr;
        return converted_number(wanted, number);
    }

    /// `number` is followed by an exponent.
    [[gnu::noinline]] char const* scaled_number(shape const& wanted, plain_number const& number) {
        constexpr std::size_t longest_exponent = 3;
        char const* const at = number.digits - (number.is_negative ? 1 : 0);
        char const sign = number.end()[1];
        char const* const digits = number.end() + (sign == '-' || sign == '+' ? 2 : 1);
        std::size_t const count = scan::first_bit(~typename scan::narrow{digits}.digits());
        char const* const end = digits + count;
        if (count - 1 >= longest_exponent || end - at >= 32 ||
            (!wanted.frees_numbers && number.whole + number.fraction > head_digits))
            return unusual_number<walk::plain>(wanted, at);
        if (wanted.frees_numbers)
            return end;
        decimal value = decimal_of(number);
        auto const exponent = static_cast<std::int64_t>(value.is_zero() ? 0 : short_value(digits, count));
        value.magnitude += sign == '-' ? -exponent : exponent;
        kind_set const found = value.is_integer() ? kind::other_integer : kind::fraction;
        return conclude(judge_number(wanted, {found, text_between(at, end), &value}), end);
    }

    [[gnu::noinline]] char const* converted_number(shape const& wanted, plain_number const& number) {
        std::string_view const spelling =
            text_between(number.digits - (number.is_negative ? 1 : 0), number.end());
        decimal const value =
            number.whole + number.fraction <= head_digits ? decimal_of(number) : decimal::parse(spelling);
        kind_set const found = number.fraction == 0 ? kind::plain_integer
                               : value.is_integer() ? kind::other_integer
                                                    : kind::fraction;
        return conclude(judge_number(wanted, {found, spelling, &value}), number.end());
    }

    template <walk Mode>
    [[gnu::noinline]] char const* unusual_number(shape const& wanted, char const* at) {
        std::string_view const spelling = number_at(at);
        if (spelling.empty() || spelling.size() > job_.limits.number_size)
            return nullptr;
        unsketched_ += Mode == walk::sketching ? 1 : 0;
        if (Mode != walk::hashing && wanted.frees_numbers)
            return at + spelling.size();
        decimal const value = decimal::parse(spelling);
        if constexpr (Mode == walk::hashing)
            hash_ = hashes_.of_number(value);
        return conclude(judge_number(wanted, scalar::of_number(spelling, value)), at + spelling.size());
    }

    lane_job const& job_;
    hasher const& hashes_ = hasher::instance();
    workspace& scratch_ = workspace::of_this_thread();
    digest hash_;                  ///< Of the value that a hashing walk has just passed.
    std::uint64_t sketch_ = 0;     ///< A value's sketch is what its walk adds.
    std::uint64_t unsketched_ = 0; ///< Counts the values that have added a wrong one.
    bool is_undecided_ = false;    ///< The refusal that is on its way up says nothing about the value.
};

} // namespace sluice::detail
