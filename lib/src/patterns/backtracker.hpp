#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "patterns/automaton.hpp"
#include "value/verdict.hpp"

struct pcre2_real_code_8;

namespace sluice::detail {

/// Runs a pattern on PCRE2's JIT, with work in proportion to the text's length.
class backtracker {
public:
    /// Throws `pattern_error`.
    explicit backtracker(term const& pattern);

    /// Unknown if the work ran out.
    [[nodiscard]] verdict finds(std::string_view text) const;

private:
    std::shared_ptr<pcre2_real_code_8> code_;
    std::vector<automaton> lookbehinds_;
};

} // namespace sluice::detail
