#pragma once

#include "patterns/syntax.hpp"

namespace sluice::detail {

/// ECMA-262 clears a repeat's groups at each round and undoes a round that matched nothing; PCRE2 does
/// neither. Throws `pattern_error` if a backreference could tell the difference.
void refuse_stale_captures(term const& pattern);

} // namespace sluice::detail
