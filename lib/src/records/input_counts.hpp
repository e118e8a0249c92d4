#pragma once

#include "evaluate/batch_events.hpp"

namespace sluice::detail {

/// What a run's events say of its inputs as a whole.
struct input_counts {
    std::uint64_t filled =
        0;                 ///< The inputs that have begun, less those that are allowed to be empty and were.
    bool has_gaps = false; ///< Some input was not read to its end.

    void note(batch_event::type is) {
        filled += is == batch_event::type::begin_input ? 1 : 0;
        filled -= is == batch_event::type::empty_part || is == batch_event::type::empty_of_many ? 1 : 0;
        has_gaps = has_gaps || is == batch_event::type::abandon_input;
    }
};

} // namespace sluice::detail
