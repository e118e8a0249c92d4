#pragma once

#include "framing/consumer.hpp"

namespace sluice::detail {

/// Guesses where a value of such a range starts, from the offset `from` on and not long after `limit`. Gives
/// `unbounded` if it finds no place. A guess inside a container is trusted if its siblings go on for
/// `trusted` bytes: a container that ends sooner is more likely inside a value than around it.
std::uint64_t guess_range_start(range_context const& context, kernel const& by, excerpt text,
                                std::uint64_t from, std::uint64_t limit, std::uint64_t trusted);

} // namespace sluice::detail
