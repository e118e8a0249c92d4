#pragma once
// The quick ways to pass strings and numbers. What they do not pass is judged against the nodes.

#include "lane/word_set.hpp"
#include "schema/queries.hpp"

namespace sluice::detail {

/// From `min` to `min + span`, which takes one comparison to test. By default it is empty.
struct size_range {
    std::uint64_t min = unbounded;
    std::uint64_t span = 0;

    static constexpr size_range between(std::uint64_t min, std::uint64_t max) {
        return min <= max ? size_range{min, max - min} : size_range{};
    }
    [[nodiscard]] bool holds(std::uint64_t size) const { return size - min <= span; }
};

/// What passes a string of ASCII without escapes before `match_string` is asked. Each is worth 4% or more on
/// one of the real collections.
enum class string_test : std::uint8_t { none, short_list, ranges, spacing };

struct string_shape {
    string_shape() = default;
    explicit string_shape(std::span<node const* const> nodes);

    size_range always_valid_lengths; ///< For a string of ASCII without escapes.
    size_range lengths;              ///< A string of such a length passes if it meets the next three.
    name_index const* list = nullptr;
    pattern const* regex = nullptr;
    string_format const* format = nullptr;
    string_test test = string_test::none;
    pattern_shortcuts const* shortcuts = nullptr;
    std::unique_ptr<word_set> short_list;
    /// Listed strings that pass, where the above cannot tell. That is worth a tenth on Overture's records.
    name_index passing;
};

/// Orders numbers without a sign or an exponent: by the count of digits before the point, and then by the
/// first seven bytes. Eight can be read. So 98 < 123, as the keys 02 39 38… < 03 31 32 33…
[[gnu::always_inline]] inline std::uint64_t digits_key(char const* digits, std::size_t whole) {
    return __builtin_bswap64(load_word(digits) << 8U | whole);
}

struct number_shape {
    /// The values of `digits_key` with which all numbers pass.
    struct digit_keys {
        size_range integers;
        size_range decimals;
    };

    number_shape() = default;
    explicit number_shape(std::span<node const* const> nodes);

    std::uint32_t max_fraction_digits = 0;     ///< With no more, a decimal meets every `multipleOf`.
    std::array<digit_keys, 4> always_valid{};  ///< For numbers that start like 1, 0, -1 and -0.
    safe_range multiples = safe_range::none(); ///< Integers in it pass if `divisor` divides them.
    std::uint64_t divisor = 1;
    std::unique_ptr<word_set> listed;
    bool lists_all_integers = false; ///< `listed` has every valid integer without a sign.
};

} // namespace sluice::detail
