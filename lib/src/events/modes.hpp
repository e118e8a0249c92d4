#pragma once
// Decides whose errors are reported, whose wait, and whose nobody will read. A mode flows from a value's
// links down the edges, and is worked out again whenever a failure, a tag or a member changes the picture:
//
//     oneOf: [A, B]     {"x": 1,             "kind": "b",        "y": 2}
//     A                 deferred             dismissed
//     B                 deferred             immediate, and the errors of x are released

#include "events/error_queue.hpp"
#include "events/frame.hpp"

namespace sluice::detail {

void update_modes(frame& value, error_queue& queue);

/// Sets the branches apart that the chooser's tags have not picked.
void follow_choice(frame& object, branch_chooser const& chooser);

/// What a bad item, or a broken rule of the array itself, adds to an evaluation's `penalty`.
constexpr std::uint64_t penalty_for(std::uint8_t misfit) {
    return std::uint64_t{max_misfit} + misfit;
}

/// An array has no tag, so its items tell which branch was meant. A branch's score is the sum of its
/// penalties. One that falls far behind is dismissed, so that the errors of the other can flow.
void race_branches(frame& array);
/// Whether more than one branch of some group may still be the one that was meant.
bool has_open_race(frame& array);

} // namespace sluice::detail
