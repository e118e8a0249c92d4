#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "patterns/automaton.hpp"

namespace sluice::detail {

class backtracker;
struct pattern_automata;

/// Texts of ASCII without control characters that are sure to match, and that vector code can recognise.
struct pattern_shortcuts {
    /// A text matches if it is not empty, is no longer than this, and has spaces only where `spaces` says.
    std::uint64_t max_text_size = 0;
    spacing spaces = spacing::nowhere;
    std::unique_ptr<byte_ranges> ranges = {};
};

/// A schema's regular expression. Only its syntax is checked at first; the rest waits until a text needs it.
/// Threads may share one.
class pattern {
public:
    /// Throws `pattern_error`.
    explicit pattern(std::string source, pattern_syntax syntax = pattern_syntax::strict);
    ~pattern();

    [[nodiscard]] std::string const& source() const { return source_; }

    /// `text` is well-formed UTF-8. Unknown if the match needs more steps than its budget.
    [[nodiscard]] verdict finds(std::string_view text) const {
        automaton const* const ready = automaton_.load(std::memory_order_acquire);
        verdict const found = ready != nullptr ? ready->finds_quickly(text) : verdict::unknown;
        return found != verdict::unknown ? found : finds_with_any_engine(text);
    }

    [[nodiscard]] pattern_shortcuts const& shortcuts() const;

private:
    struct engines;

    /// Each engine parses the source again, because a tree is too large to keep.
    [[nodiscard]] term parse() const { return parse_pattern(source_, syntax_); }
    [[nodiscard]] pattern_automata const& automata() const;
    [[nodiscard]] backtracker const& backtracking() const;
    [[nodiscard]] verdict finds_with_any_engine(std::string_view text) const;
    [[nodiscard]] verdict finds_without_automaton(std::string_view text) const;

    mutable std::atomic<automaton const*> automaton_ = nullptr;
    std::string source_;
    pattern_syntax syntax_;
    std::unique_ptr<engines> engines_;
};

} // namespace sluice::detail
