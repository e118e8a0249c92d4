#pragma once
// Between JSON text and the `boost::json::value` that users' callbacks work with.

#include <string>
#include <string_view>

#include <boost/json/value.hpp>

namespace sluice::detail {

/// Unlike Boost's own parser, this rounds doubles correctly. Throws `malformed_json`.
boost::json::value to_boost_value(std::string_view json);

/// Doubles get their shortest spelling. NaN and infinity stay as words, which no reader accepts.
std::string to_json_text(boost::json::value const& value);

} // namespace sluice::detail
