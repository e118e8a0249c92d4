#pragma once
// Between JSON text and the `boost::json::value` that users' callbacks work with.

#include <string>
#include <string_view>

#include <boost/json/value.hpp>
#include <boost/json/value_stack.hpp>

namespace sluice::detail {

/// Pushes a well-formed number: as a 64-bit integer if it is one, or else as the nearest `double`.
void push_number(boost::json::value_stack& values, std::string_view text);

/// Doubles get their shortest lexeme. NaN and infinity are written as words, which no reader accepts.
std::string to_json_text(boost::json::value const& root);

} // namespace sluice::detail
