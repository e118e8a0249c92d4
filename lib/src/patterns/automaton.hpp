#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <string_view>

#include "patterns/syntax.hpp"
#include "value/verdict.hpp"

namespace sluice::detail {

/// Where a text of ASCII without control characters has spaces.
enum class spacing : std::uint8_t { anywhere, inside_only, nowhere };

/// A few ranges of bytes for each of a text's first places. Every text that has one of `sizes`, and each byte
/// in a range of its place, matches the pattern. Vectors test all places at once:
///
///     ^[A-F0-9]-[0-9]{1,2}$    first    0 - 0 0       last    9 - 9 9      sizes 3 and 4
///                                       A - 0 0               F - 9 9
struct byte_ranges {
    static constexpr std::size_t places = 64;
    static constexpr std::size_t max_ranges = 4;

    struct alignas(places) row {
        std::array<char, places> before_first{};
        std::array<char, places> last{};
    };

    std::array<row, max_ranges> rows{};
    std::size_t row_count = 1;
    std::uint64_t sizes = 0; ///< Bit n stands for the size n.
};

/// A deterministic automaton for a pattern without backreferences: one table step for each character. The
/// table is filled in as texts need it. Threads share it, and lock only to add to it.
class automaton {
public:
    static constexpr std::size_t usual_memory = 4U << 20U;
    /// From this size, it pays to look for runs of bytes that lead back to the same state.
    static constexpr std::size_t long_text = 32;

    explicit automaton(term const& pattern, std::size_t max_memory = usual_memory);
    ~automaton();

    /// Unknown if the text needs more states than the memory holds.
    [[nodiscard]] verdict finds(std::string_view text) const;

    /// Unknown unless the text is short or soon decided, is ASCII, and needs only cells that are filled in.
    [[nodiscard]] verdict finds_quickly(std::string_view text) const {
        row state = start_;
        std::size_t at = 0;
        while (at + 4 <= text.size()) {
            state = after_four(state, text.data() + at);
            at += 4;
            if (is_final(state))
                return verdict_at(state);
            if (text.size() >= long_text)
                return verdict::unknown;
        }
        for (; at < text.size(); ++at)
            state = after(state, text[at]);
        return verdict_at(follow(state, end_column));
    }

    /// The size up to which every text matches that is not empty, is printable ASCII, and has this spacing.
    [[nodiscard]] std::uint64_t max_sure_text_size(spacing spaces) const;

    /// Covers the first places, as long as every text leads to the same state. Null if no match ends there.
    [[nodiscard]] std::unique_ptr<byte_ranges> sure_ranges() const;

private:
    class builder;
    struct loop;

    // A state is its row, and a cell points to the next. Three rows lead only to themselves: dead, matched,
    // and unknown, to which every cell points until it is filled in.
    using cell = std::atomic<void const*>;
    using row = cell const*;

    struct progress {
        std::size_t at;
        row state;
    };

    static constexpr std::size_t end_column = 0;
    static constexpr std::size_t non_ascii_column = 1; ///< Stays unknown: such a byte needs decoding.
    static constexpr std::size_t loop_column = 2;      ///< Points to the state's `loop`.
    static constexpr std::size_t first_class_column = 3;

    static row follow(row state, std::size_t column) {
        return static_cast<row>(state[column].load(std::memory_order_acquire));
    }
    [[nodiscard]] row after(row state, char byte) const {
        return follow(state, byte_columns_[byte_of(byte)]);
    }
    [[nodiscard]] row after_four(row state, char const* bytes) const {
        return after(after(after(after(state, bytes[0]), bytes[1]), bytes[2]), bytes[3]);
    }
    [[nodiscard]] verdict verdict_at(row last) const {
        return last == unknown_ ? verdict::unknown : verdict_of(last == matched_);
    }
    /// The three final rows lie together, from `dead_` to `unknown_`.
    [[nodiscard]] bool is_final(row state) const {
        auto const from_dead = [&](row to) {
            return reinterpret_cast<std::uintptr_t>(to) - reinterpret_cast<std::uintptr_t>(dead_);
        };
        return from_dead(state) <= from_dead(unknown_);
    }

    [[nodiscard]] row filled(row state, std::size_t column) const;
    [[nodiscard]] progress past_loop(progress from, std::string_view text) const;
    [[nodiscard]] progress stepped(progress from, std::string_view text, std::size_t until) const;

    row dead_ = nullptr;
    row matched_ = nullptr;
    row unknown_ = nullptr;
    row start_ = nullptr;
    std::array<std::uint8_t, 256> byte_columns_{};
    std::unique_ptr<builder> builder_;
};

} // namespace sluice::detail
