#pragma once

#include <boost/json/value.hpp>

namespace testing {

/// A slow, obvious validator for what `generator` makes. It shares no code with the library.
bool referee_accepts(boost::json::value const& schema, boost::json::value const& value);

} // namespace testing
