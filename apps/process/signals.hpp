#pragma once

#include <vector>

#include <sluice/validator.hpp>

namespace sluice::app {

/// SIGINT and SIGTERM, unless they are ignored: a shell does that to shield a background job from Ctrl-C.
std::vector<int> stop_signals();

/// Makes the stop signals end the process by the signal: at once, or after an `interruption`'s grace.
void handle_stop_signals();

/// Dying of the signal is what tells a shell to stop its script too.
void end_if_interrupted() noexcept;

/// While one exists, a stop signal stops the validator, and leaves a second to write what was found.
class interruption {
public:
    explicit interruption(validator& target);
    interruption(interruption const&) = delete;
    interruption& operator=(interruption const&) = delete;
    ~interruption();

    [[nodiscard]] static bool has_happened();
};

} // namespace sluice::app
