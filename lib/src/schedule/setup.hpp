#pragma once

#include "framing/consumer.hpp"
#include "runtime/tuning.hpp"

namespace sluice::detail {

/// What the classes in this folder share. The caller keeps all of it alive for as long as they live.
struct schedule_setup {
    sluice::options const& options; ///< Only the options on reading count: encodings, globs and limits.
    detail::tuning const& tuning;
    detail::consumer& consumer;
};

} // namespace sluice::detail
