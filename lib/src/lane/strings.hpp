#pragma once
// How a kernel finds the end of white space and of strings, and checks a string against its shape.
// Whole blocks are read past the end of a string, which `text_padding` allows.

#include "lane/residual_checks.hpp"
#include "lane/value_summaries.hpp"
#include "simd/scans.hpp"

namespace sluice::detail::SLUICE_TARGET {

[[gnu::noinline]] inline char const* skip_long_space(char const* at, char newline) {
    for (;; at += 32) {
        narrow_block const bytes{at};
        std::uint64_t const spaces =
            bytes.equal(' ') | bytes.equal(newline) | bytes.equal('\r') | bytes.equal('\t');
        if (spaces != UINT32_MAX)
            return at + first_bit(~spaces);
    }
}

/// `newline` is '\n' where line breaks count as white space. Within a line of NDJSON it is ' '.
[[gnu::always_inline]] inline char const* skip_space(char const* at, char newline) {
    if (*at > ' ') [[likely]]
        return at;
    return *at == ' ' && at[1] > ' ' ? at + 1 : skip_long_space(at, newline);
}

struct scanned_string {
    char const* end = nullptr; ///< The closing quote. Null if the string is malformed or cut.
    std::uint32_t length = 0;  ///< In code points.
    bool has_escapes = false;
};

/// How many of the next 32 bytes are ASCII that stands for itself in a string.
[[gnu::always_inline]] inline std::size_t plain_size(char const* at) {
    return static_cast<unsigned>(
        std::countr_zero(static_cast<std::uint32_t>(narrow_block{at}.string_stops())));
}

/// Whether the characters that start at the bits of `span` are well formed as far as the block goes.
/// A lead byte announces its followers; they must be exactly the continuation bytes:
///
///     bytes      61 C3 A9 E6 9D B1
///     announced   0  0  1  0  1  1
struct utf8_check {
    std::uint64_t announced = 0; ///< By the block before.
    std::uint64_t errors = 0;

    /// Returns the continuation bytes. The byte after `span` must not have been announced either.
    [[gnu::always_inline]] std::uint64_t take(char const* at, wide_block const& bytes, std::uint64_t high,
                                              std::uint64_t span) {
        std::uint64_t const followers = bytes.less('\xC0');
        std::uint64_t const two = (high ^ followers) & span;
        std::uint64_t const three = two & ~bytes.less('\xE0');
        std::uint64_t expected = announced | two << 1U | three << 2U;
        announced = two >> 63U | three >> 62U;
        if ((two & bytes.unusual_leads()) != 0) [[unlikely]] {
            std::uint64_t const four = two & ~bytes.less('\xF0');
            expected |= four << 3U;
            announced |= four >> 61U;
            errors |= two & bytes.less('\xC2');
            // The second byte's range rules out overlong forms, surrogates and code points past the last.
            wide_block const second{at + 1};
            std::uint64_t const below_a0 = second.less('\xA0');
            std::uint64_t const below_90 = second.less('\x90');
            errors |= three & ((bytes.equal('\xE0') & below_a0) | (bytes.equal('\xED') & ~below_a0) |
                               (bytes.equal('\xF0') & below_90) | (bytes.equal('\xF4') & ~below_90) |
                               ~bytes.less('\xF5'));
        }
        errors |= (expected ^ (followers & span)) & (span << 1U | 1U);
        return followers & span;
    }
};

[[gnu::noinline]] inline scanned_string scan_long_string(char const* inside) {
    utf8_check text;
    std::uint64_t extra_bytes = 0; // Those that start no code point.
    bool has_escapes = false;
    char const* at = inside;
    std::uint64_t first_stops = 0;
    while ((first_stops = wide_block{at}.string_stops()) == 0)
        at += 64;
    if (char const* const stop = at + first_bit(first_stops); *stop == '"')
        return {stop, static_cast<std::uint32_t>(stop - inside), false};
    for (;;) {
        wide_block const bytes{at};
        std::uint64_t const high = bytes.less('\0');
        std::uint64_t const stops = bytes.string_stops() ^ high;
        if ((high | text.announced) != 0)
            extra_bytes += bit_count(text.take(at, bytes, high, before_first(stops)));
        if (stops == 0) {
            at += 64;
            continue;
        }
        at += first_bit(stops);
        if (*at == '"' && text.errors == 0)
            return {at, static_cast<std::uint32_t>(static_cast<std::uint64_t>(at - inside) - extra_bytes),
                    has_escapes};
        do {
            std::size_t const size = *at == '\\' ? read_escape({at, max_escape_size}).size : 0;
            if (size == 0)
                return {};
            at += size;
            extra_bytes += size - 1;
        } while (*at == '\\');
        has_escapes = true;
    }
}

/// `inside` follows the opening quote.
[[gnu::always_inline]] inline scanned_string scan_string(char const* inside) {
    std::size_t const size = plain_size(inside);
    if (inside[size] == '"') [[likely]]
        return {inside + size, static_cast<std::uint32_t>(size), false};
    return scan_long_string(inside);
}

/// Whether the text has spaces only where `spaces` allows them.
[[gnu::always_inline]] inline bool has_spacing(std::string_view text, spacing spaces) {
    if (spaces != spacing::nowhere)
        return spaces == spacing::anywhere || (text.front() != ' ' && text.back() != ' ');
    for (std::size_t at = 0;; at += 64) {
        std::size_t const plain =
            at + static_cast<std::size_t>(std::countr_zero(wide_block{text.data() + at}.equal(' ')));
        if (plain >= text.size() || plain != at + 64)
            return plain >= text.size();
    }
}

template <class Block>
[[gnu::always_inline]] inline std::uint64_t places_within(Block const& bytes, byte_ranges const& ranges) {
    std::uint64_t within = 0;
    for (std::size_t i = 0; i == 0 || i < ranges.row_count; ++i)
        within |= Block{ranges.rows[i].before_first.data()}.below(bytes) &
                  ~Block{ranges.rows[i].last.data()}.below(bytes);
    return within;
}

[[gnu::always_inline]] inline bool is_in_ranges(std::string_view text, byte_ranges const& ranges) {
    if (text.size() >= byte_ranges::places || (ranges.sizes >> text.size() & 1U) == 0)
        return false;
    std::uint64_t const within = text.size() <= 32 ? places_within(narrow_block{text.data()}, ranges)
                                                   : places_within(wide_block{text.data()}, ranges);
    return (~within & first_bits(text.size())) == 0;
}

/// Checks a string whose length is allowed, starting at the first rule that its shape has.
[[gnu::always_inline]] inline walked match_text(string_shape const& quick, std::string_view text,
                                                char const* end) {
    if (quick.list != nullptr)
        return match_string(quick, text, end);
    if (quick.format != nullptr)
        return match_format(quick, text, end);
    return match_pattern(quick, text, end);
}

/// Checks a string of ASCII without escapes. All its calls are tail calls, which keeps it cheap to enter.
[[gnu::noinline]] inline walked check_plain_string(shape const& wanted, char const* inside,
                                                   std::size_t size) {
    string_shape const& quick = wanted.strings;
    std::string_view const text{inside, size};
    bool passes = false;
    if (quick.test == string_test::short_list && quick.short_list->contains(text))
        return walked::pass(inside + size + 1);
    if (!quick.lengths.holds(size)) [[unlikely]]
        return judge_string(wanted, text, inside + size + 1);
    if (quick.test == string_test::ranges)
        passes = is_in_ranges(text, *quick.shortcuts->ranges);
    else if (quick.test == string_test::spacing)
        passes =
            size != 0 && size <= quick.shortcuts->max_text_size && has_spacing(text, quick.shortcuts->spaces);
    if (passes)
        return walked::pass(inside + size + 1);
    return match_text(quick, text, inside + size + 1);
}

template <class Summary>
[[gnu::noinline]] walked check_long_string(shape const& wanted, char const* inside, std::string& scratch,
                                           Summary& summary) {
    scanned_string const found = scan_long_string(inside);
    if (found.end == nullptr)
        return {};
    string_shape const& quick = wanted.strings;
    std::string_view text = text_between(inside, found.end);
    if (found.length == text.size()) {
        summary.string(text);
        return quick.always_valid_lengths.holds(text.size())
                   ? walked::pass(found.end + 1)
                   : check_plain_string(wanted, inside, text.size());
    }
    bool const fits = quick.lengths.holds(found.length);
    bool const needs_text =
        !fits || quick.list != nullptr || quick.regex != nullptr || quick.format != nullptr;
    if (found.has_escapes && (needs_text || !std::is_same_v<Summary, no_summary>)) {
        std::size_t const size = unescaped(text, scratch).size();
        text = {scratch.append(16, '\0').data(), size};
    }
    summary.string(text);
    return !needs_text ? walked::pass(found.end + 1)
           : fits      ? match_text(quick, text, found.end + 1)
                       : judge_string(wanted, text, found.end + 1);
}

/// `at` is the opening quote.
template <class Summary>
[[gnu::always_inline]] inline walked check_string(shape const& wanted, char const* at, std::string& scratch,
                                                  Summary& summary) {
    char const* const inside = at + 1;
    std::size_t const size = plain_size(inside);
    if (inside[size] != '"') [[unlikely]]
        return check_long_string(wanted, inside, scratch, summary);
    summary.string({inside, size});
    return wanted.strings.always_valid_lengths.holds(size) ? walked::pass(inside + size + 1)
                                                           : check_plain_string(wanted, inside, size);
}

} // namespace sluice::detail::SLUICE_TARGET
