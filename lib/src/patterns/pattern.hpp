#pragma once

#include <optional>
#include <string>

#include "patterns/automaton.hpp"
#include "patterns/backtracker.hpp"

namespace sluice::detail {

/// A schema's regular expression: an automaton where one is small enough, and PCRE2 otherwise.
class pattern {
public:
    /// Throws `pattern_error`.
    explicit pattern(std::string source, pattern_syntax syntax = pattern_syntax::strict)
        : source_{std::move(source)} {
        term const parsed = parse_pattern(source_, syntax);
        automaton_ = automaton::searching(parsed);
        if (!automaton_)
            backtracker_.emplace(parsed);
    }

    [[nodiscard]] std::string const& source() const { return source_; }

    /// `text` is well-formed UTF-8. Unknown if the match ran away.
    [[nodiscard]] verdict finds(std::string_view text) const {
        return automaton_ ? verdict_of(automaton_->finds(text)) : backtracker_->finds(text);
    }

private:
    std::string source_;
    std::optional<automaton> automaton_;
    std::optional<backtracker> backtracker_;
};

} // namespace sluice::detail
