#pragma once
// What a walk gathers of a value besides its verdict. The walker is a template on these, so a walk that
// gathers nothing pays nothing. A container makes a `child` for each of its values, and adds that up.

#include "lane/numbers.hpp"

namespace sluice::detail {

struct no_summary {
    static constexpr bool needs_names = false;

    static no_summary child() { return {}; }
    static void string(std::string_view /*padded*/) {}
    static void literal(char /*first*/) {}
    static void number(plain_number /*value*/) {}
    static void any_number(std::string_view /*lexeme*/) {}
    static void begin_array() {}
    static void add_item(no_summary /*item*/) {}
    static void add_member(digest /*name*/, no_summary /*value*/) {}
    static void end_object() {}
};

/// A sum of a few bytes of each scalar. Equal values have equal sketches, so unequal sketches prove that the
/// items of a `uniqueItems` array differ. Without sketches, such arrays take twice as long, and CVE
/// records a fifth longer.
struct sketch : no_summary {
    std::uint64_t sum = 0;

    static sketch child() { return {}; }
    [[gnu::always_inline]] void string(std::string_view padded, std::uint64_t more = 0) {
        std::size_t const last = std::max<std::size_t>(padded.size(), 8) - 8;
        std::uint64_t const parts = leading_bytes(padded.data(), padded.size()) + padded.size() + more +
                                    std::rotl(leading_bytes(padded.data() + last / 2, padded.size()), 21) +
                                    std::rotl(leading_bytes(padded.data() + last, padded.size()), 42);
        sum = std::rotl(parts * 0x9E3779B97F4A7C15ULL, 29) * (parts | 1U);
    }
    void literal(char first) { sum = folded_product(byte_of(first)); }
    /// Only the low four bits of the fraction's digits are taken, so that zeros at its end count for nothing.
    [[gnu::always_inline]] void number(plain_number value) {
        string({value.digits, value.whole},
               (leading_bytes(value.digits + value.whole + 1, value.fraction) & in_every_byte(0x0F)) << 4U);
    }
    /// 1.5e2 must get the sketch of 150, so it is written out. Numbers too long for that share one sketch.
    [[gnu::noinline]] void any_number(std::string_view lexeme) {
        decimal const value = decimal::parse(lexeme);
        std::string digits;
        std::ranges::copy_if(lexeme.substr(0, lexeme.find_first_of("eE")), std::back_inserter(digits),
                             is_digit);
        bool const is_left_out = value.is_zero() || value.magnitude > 64;
        auto const whole =
            static_cast<std::size_t>(is_left_out ? 1 : std::max<std::int64_t>(value.magnitude, 1));
        digits.erase(0, is_left_out ? digits.size() : digits.find_first_not_of('0'));
        digits.insert(0, static_cast<std::size_t>(std::clamp<std::int64_t>(1 - value.magnitude, 0, 9)), '0');
        digits.resize(whole + 8, '0');
        number({digits.insert(whole, ".").data(), whole, 8, false});
    }
    void add_item(sketch item) { sum += item.sum; }
    void add_member(digest /*name*/, sketch value) { add_item(value); }

    [[nodiscard]] std::uint64_t fingerprint() const { return sum; }
};

/// The value's digest; see value/hashing.hpp.
struct hashed {
    static constexpr bool needs_names = true;

    hasher const& hashes;
    digest value = {};

    [[nodiscard]] hashed child() const { return {hashes}; }
    [[gnu::always_inline]] void string(std::string_view padded) { value = hashes.of_padded_string(padded); }
    void literal(char first) { value = hashes.of_literal(first); }
    [[gnu::always_inline]] void number(plain_number found) {
        if (!found.is_short()) [[unlikely]]
            return any_number(text_between(found.digits - (found.is_negative ? 1 : 0), found.end()));
        decimal const exact = found.to_decimal();
        value = hashes.of_number(exact.head, exact.magnitude, exact.negative);
    }
    [[gnu::noinline]] void any_number(std::string_view lexeme) {
        value = hashes.of_number(decimal::parse(lexeme));
    }
    void begin_array() { value = hashes.of_empty_array(); }
    void add_item(hashed const& item) { value = hashes.with_item(value, item.value); }
    void add_member(digest name, hashed const& member) {
        value = hasher::with_member(value, name, member.value);
    }
    void end_object() { value = hashes.of_object(value); }

    [[nodiscard]] std::uint64_t fingerprint() const { return value.low; }
};

template <class Summary>
constexpr bool has_fingerprint = std::is_same_v<Summary, sketch> || std::is_same_v<Summary, hashed>;

/// For a container through which the pointers of keys lead. The walker fills the keys as it meets them.
struct key_capture : no_summary {
    key_probe const& probe;
    captured_key* keys;
};

} // namespace sluice::detail
