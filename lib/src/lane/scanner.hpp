#pragma once
// Finds where tokens end, a block of bytes at a time. `Bytes` is a kernel's kind of block.

#include "lane/kernels.hpp"

namespace sluice::detail {

struct scanned_string {
    char const* end = nullptr; ///< The closing quote. Null if the string is malformed or cut.
    std::uint32_t length = 0;  ///< In code points.
    bool has_escapes = false;
};

template <class Bytes>
struct scanner {
    using narrow = typename Bytes::template block<32>;
    using wide = typename Bytes::template block<64>;

    /// The bits below the lowest one of `mask`; all if it has none.
    static std::uint64_t before_first(std::uint64_t mask) { return (mask - 1) & ~mask; }
    static unsigned first_bit(std::uint64_t mask) { return static_cast<unsigned>(__builtin_ctzll(mask)); }
    static unsigned bit_count(std::uint64_t mask) {
        return static_cast<unsigned>(__builtin_popcountll(mask));
    }

    /// `newline` is a newline if those count as white space, and a space if not.
    [[gnu::always_inline]] static char const* skip_space(char const* at, char newline) {
        if (*at > ' ') [[likely]]
            return at;
        if (*at == ' ' && at[1] > ' ')
            return at + 1;
        return skip_long_space(at, newline);
    }

    [[gnu::noinline]] static char const* skip_long_space(char const* at, char newline) {
        for (;; at += 32) {
            narrow const bytes{at};
            std::uint64_t const spaces =
                bytes.equal(' ') | bytes.equal(newline) | bytes.equal('\r') | bytes.equal('\t');
            if (spaces != UINT32_MAX)
                return at + first_bit(~spaces);
        }
    }

    /// How many of the next 32 bytes are ASCII that stands for itself in a string.
    [[gnu::always_inline]] static std::size_t plain_size(char const* at) {
        return static_cast<std::size_t>(
            std::countr_zero(static_cast<std::uint32_t>(narrow{at}.string_stops())));
    }

    /// `inside` follows the opening quote.
    [[gnu::always_inline]] static scanned_string string(char const* inside) {
        std::size_t const size = plain_size(inside);
        if (inside[size] == '"') [[likely]]
            return {inside + size, static_cast<std::uint32_t>(size), false};
        return long_string(inside);
    }

    /// Whether the characters that start at the bits of `span` are well formed as far as the block goes.
    /// A lead byte announces its followers; they must be exactly the continuation bytes:
    ///
    ///     bytes      61 C3 A9 E6 9D B1
    ///     announced   0  0  1  0  1  1
    struct utf8_check {
        std::uint64_t announced = 0; ///< By the block before.
        std::uint64_t faults = 0;

        /// Returns the continuation bytes. The byte after `span` must not have been announced either.
        [[gnu::always_inline]] std::uint64_t take(char const* at, wide const& bytes, std::uint64_t high,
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
                faults |= two & bytes.less('\xC2');
                // The second byte's range rules out overlong forms, surrogates and code points past the last.
                wide const second{at + 1};
                std::uint64_t const below_a0 = second.less('\xA0');
                std::uint64_t const below_90 = second.less('\x90');
                faults |= three & ((bytes.equal('\xE0') & below_a0) | (bytes.equal('\xED') & ~below_a0) |
                                   (bytes.equal('\xF0') & below_90) | (bytes.equal('\xF4') & ~below_90) |
                                   ~bytes.less('\xF5'));
            }
            faults |= (expected ^ (followers & span)) & (span << 1U | 1U);
            return followers & span;
        }
    };

    [[gnu::noinline]] static scanned_string long_string(char const* inside) {
        utf8_check text;
        std::uint64_t extra_bytes = 0; // Those that start no code point.
        bool has_escapes = false;
        char const* at = inside;
        std::uint64_t first_stops = 0;
        while ((first_stops = wide{at}.string_stops()) == 0)
            at += 64;
        if (char const* const stop = at + first_bit(first_stops); *stop == '"')
            return {stop, static_cast<std::uint32_t>(stop - inside), false};
        for (;;) {
            wide const bytes{at};
            std::uint64_t const high = bytes.less('\0');
            std::uint64_t const stops = bytes.string_stops() ^ high;
            if ((high | text.announced) != 0)
                extra_bytes += bit_count(text.take(at, bytes, high, before_first(stops)));
            if (stops == 0) {
                at += 64;
                continue;
            }
            at += first_bit(stops);
            if (*at == '"' && text.faults == 0)
                return {at, static_cast<std::uint32_t>(static_cast<std::uint64_t>(at - inside) - extra_bytes),
                        has_escapes};
            do {
                std::size_t const size = *at == '\\' ? read_escape({at, longest_escape}).size : 0;
                if (size == 0)
                    return {};
                at += size;
                extra_bytes += size - 1;
            } while (*at == '\\');
            has_escapes = true;
        }
    }

    /// The bytes that follow an odd run of backslashes.
    static std::uint64_t escaped_bytes(std::uint64_t backslashes, std::size_t size, bool& is_escaped) {
        std::uint64_t escaped = is_escaped ? 1 : 0;
        is_escaped = false;
        for (backslashes &= ~escaped; backslashes != 0;
             backslashes &= backslashes - 1, backslashes &= ~escaped) {
            unsigned const at = first_bit(backslashes);
            escaped |= std::uint64_t{2} << at;
            is_escaped = at + 1 == size;
        }
        return escaped;
    }

    /// Each bit becomes the parity of those up to it,
    /// which marks from an opening quote to before its closing one.
    static std::uint64_t running_parity(std::uint64_t mask) {
        for (unsigned shift = 1; shift < 64; shift *= 2)
            mask ^= mask << shift;
        return mask;
    }

    static std::size_t find_end(extent_scan& scan, std::string_view text) {
        extent_scan state = scan;
        for (std::size_t at = 0; at < text.size(); at += 64) {
            std::size_t const size = std::min<std::size_t>(text.size() - at, 64);
            std::uint64_t const span = ~std::uint64_t{0} >> (64 - size);
            wide const bytes{text.data() + at};
            std::uint64_t const quotes =
                bytes.equal('"') & span & ~escaped_bytes(bytes.equal('\\') & span, size, state.is_escaped);
            std::uint64_t const outside = running_parity(quotes) ^ (state.in_string ? 0 : ~std::uint64_t{0});
            std::uint64_t const opens = bytes.brackets('{') & span & outside;
            std::uint64_t const all_closes = bytes.brackets('}') & span & outside;
            if (state.depth == 0 && (state.in_string || (quotes & 1U) != 0) && (quotes & outside) != 0)
                return at + first_bit(quotes & outside) + 1;
            state.in_string = outside >> 63U == 0;
            // A bracket can be the last only if those before it that open have been matched.
            for (std::uint64_t closed = 1, closes = bit_count(all_closes) >= state.depth ? all_closes : 0;
                 closes != 0; closes &= closes - 1, ++closed)
                if (state.depth + bit_count(opens & before_first(closes)) <= closed)
                    return at + first_bit(closes) + 1;
            state.depth += bit_count(opens);
            state.depth -= bit_count(all_closes);
        }
        scan = state;
        return std::string_view::npos;
    }

    static void advance(position& where, std::string_view text) {
        std::uint64_t newlines = 0;
        std::size_t at = 0;
        for (; at + 64 <= text.size(); at += 64)
            newlines += bit_count(wide{text.data() + at}.equal('\n'));
        newlines +=
            bit_count(wide{text.data() + at}.equal('\n') & ((std::uint64_t{1} << (text.size() - at)) - 1));
        if (newlines != 0) {
            where.line += newlines;
            where.line_start =
                where.offset + 1 +
                static_cast<std::uint64_t>(static_cast<char const*>(memrchr(text.data(), '\n', text.size())) -
                                           text.data());
        }
        where.offset += text.size();
    }
};

} // namespace sluice::detail
