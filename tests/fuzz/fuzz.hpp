#pragma once

#include <cstdlib>
#include <iostream>
#include <map>
#include <optional>
#include <string_view>

#include "support/trace.hpp"

namespace testing {

/// Each file here defines one, which adds itself to the list.
struct fuzz_target {
    using input_maker = std::string (*)(unsigned seed);

    fuzz_target(std::string_view name, input_maker make_input, void (*check)(std::string_view input))
        : fresh_input{make_input}, fuzz{check} {
        all()[name] = this;
    }

    /// A new input of the target's own kind, so that mutation has sound structure to start from.
    input_maker fresh_input;
    void (*fuzz)(std::string_view input);

    /// The one that SLUICE_FUZZ_TARGET names.
    static fuzz_target const& named() {
        static char const* const name = std::getenv("SLUICE_FUZZ_TARGET");
        return *all().at(name != nullptr ? name : "");
    }

private:
    static std::map<std::string_view, fuzz_target const*>& all() {
        static std::map<std::string_view, fuzz_target const*> targets;
        return targets;
    }
};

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
