#pragma once

#include <cstdio>
#include <string>
#include <string_view>

#include <sluice/error.hpp>

namespace sluice::app {

inline constexpr int exit_valid = 0;
inline constexpr int exit_invalid = 1;
inline constexpr int exit_unchecked = 2;

/// One line on standard error. There is nowhere to report its failure.
inline void say(std::string_view message) {
    std::string const line = "sluice: " + printable(message) + "\n";
    static_cast<void>(std::fputs(line.c_str(), stderr));
}

inline void warn(std::string const& message) {
    say("warning: " + message);
}

} // namespace sluice::app
