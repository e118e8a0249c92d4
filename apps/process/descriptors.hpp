#pragma once

namespace sluice::app {

/// Puts a placeholder on each standard descriptor that is closed, or else the next file opened would take its
/// number, and messages would land there. Call it first. Throws if it cannot.
void reserve_standard_descriptors();

// These throw if the parent left the stream closed, or open the wrong way.
void require_standard_input();
void require_standard_output();

} // namespace sluice::app
