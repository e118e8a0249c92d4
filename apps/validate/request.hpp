#pragma once

#include "settings/settings.hpp"

namespace sluice::app {

enum class output_format : std::uint8_t { text, ndjson };

/// What `sluice validate` was asked to do.
struct validate_request {
    app::settings settings;
    std::string schema;
    std::vector<std::string> schema_files; ///< All that compiling it has read.
    std::vector<std::string> files;
    std::optional<std::string> valid_out;
    std::optional<std::string> invalid_out;
    output_format output = output_format::text;
    bool is_quiet = false;
    bool shows_stats = false;
};

/// Returns the exit status. Throws for whatever keeps it from checking.
int run_validate(validate_request request);

} // namespace sluice::app
