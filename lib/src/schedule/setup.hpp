#pragma once

#include "framing/consumer.hpp"
#include "runtime/tuning.hpp"

namespace sluice::detail {

/// What the parts of the schedule share. All of it outlives them.
struct schedule_setup {
    sluice::options const& options; ///< Only those on reading count: encodings, globs and limits.
    detail::tuning const& tuning;
    detail::consumer& consumer;
};

} // namespace sluice::detail
