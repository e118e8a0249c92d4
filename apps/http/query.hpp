#pragma once

#include "settings/settings.hpp"

namespace sluice::app {

// Both throw `std::invalid_argument`.

/// The decoded path, and the query as it was sent.
std::pair<std::string, std::string_view> split_target(std::string_view target);

/// Applies `each&unique-by=/id`. A parameter that is unknown is refused, since it may be a rule misspelled.
void apply_query(std::string_view query, settings& to);

} // namespace sluice::app
