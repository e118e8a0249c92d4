#pragma once
// Other people's cases and schemas, which are read in place.

#include <filesystem>

#include <sluice/schema.hpp>

namespace testing {

/// $SLUICE_SUITES. Without it, the test is skipped.
std::filesystem::path suites();

/// The folder of a published schema and its sample.
std::filesystem::path published(std::string const& set);

/// By the command line that the folder's `set.json` gives.
sluice::schema published_schema(std::filesystem::path const& folder, sluice::compile_options options = {});

} // namespace testing
