#pragma once

#include <cstdlib>
#include <iostream>
#include <optional>
#include <string_view>

#include "support/trace.hpp"

namespace testing {

/// Each target has one.
void fuzz(std::string_view input);

/// A new input of the target's own kind, so that mutation has sound structure to start from.
std::string fresh_input(unsigned seed);

/// An input's first line, and the rest.
inline std::pair<std::string_view, std::string_view> split_first_line(std::string_view input) {
    std::size_t const end = std::min(input.find('\n'), input.size());
    return {input.substr(0, end), input.substr(std::min(end + 1, input.size()))};
}

inline void require_same(std::string const& expected, std::string const& found) {
    if (expected != found) {
        std::cerr << "expected:\n" << expected << "\nfound:\n" << found << '\n';
        std::abort();
    }
}

inline std::optional<sluice::schema> try_compile(std::string_view text,
                                                 sluice::compile_options const& options = {}) {
    try {
        return sluice::compile(text, options);
    } catch (sluice::schema_error const&) {
        return std::nullopt;
    }
}

} // namespace testing
