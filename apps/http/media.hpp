#pragma once
// What `Content-Type`, `Content-Encoding` and `Accept` mean for a validation.

#include <string>
#include <string_view>

#include <sluice/options.hpp>

namespace sluice::app {

input_format format_named_by(std::string_view content_type);

/// Empty where the default does. Throws `std::invalid_argument` if two are named.
std::string charset_named_by(std::string_view content_type);

/// The content tells how it is packed, so the list only has to be of codings that can be told.
bool are_known_codings(std::string_view content_encoding);

bool prefers_stream(std::string_view accept);

} // namespace sluice::app
