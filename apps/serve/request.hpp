#pragma once

#include "settings/settings.hpp"

namespace sluice::app {

/// What `sluice serve` was asked to do.
struct serve_request {
    app::settings settings;
    std::string schemas;
    std::string listen = "127.0.0.1:8080";
    std::optional<std::string> token_file;
    bool allows_unauthenticated = false;
    unsigned max_connections = 1024;
    unsigned max_header_size = 16384;
    unsigned idle_seconds = 30;
    unsigned shutdown_seconds = 20;
};

/// Serves until SIGTERM or Ctrl-C, and returns the exit status. Throws if it cannot start.
int run_serve(serve_request request);

} // namespace sluice::app
