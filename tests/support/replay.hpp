#pragma once

#include "support/catch.hpp"
#include "support/trace.hpp"

namespace testing {

inline sluice::options const ndjson{.input = sluice::input_format::ndjson};
inline sluice::options const seq{.input = sluice::input_format::seq};
inline sluice::options const automatic{.input = sluice::input_format::automatic};

/// Runs the input through both engines, each kernel and threads, whole and cut at every byte, and requires
/// the same results from all. A long input is cut at some bytes only.
trace replay(sluice::schema const& rules, std::string_view input, sluice::options const& options = {});

/// The errors that `replay` finds, as the program prints them, with a newline between them.
std::string errors(sluice::schema const& rules, std::string_view input, sluice::options const& options = {});
std::string errors(std::string_view schema, std::string_view input, sluice::options const& options = {});

/// The verdict on one value, which `replay` must find for it both as a document and as a line.
bool accepts(sluice::schema const& rules, std::string const& value);

std::string repeated(std::string_view text, std::size_t count);

} // namespace testing
