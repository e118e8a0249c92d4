#pragma once

#include <boost/json/value.hpp>
#include <sluice/schema.hpp>

namespace testing {

/// A slow, obvious validator for what `generator` makes. It shares no code with the library.
bool referee_accepts(boost::json::value const& schema, boost::json::value const& value,
                     sluice::dialect draft = sluice::dialect::draft2020_12);

} // namespace testing
