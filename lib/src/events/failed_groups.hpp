#pragma once
// Chooses the errors of an `anyOf` or `oneOf` that has failed. The first of these that applies counts:
//
//     several branches pass, or none has the value's type     one error that says so
//     a tag is missing, or has a value that no branch takes   one error at the tag
//     the tags, the members or the items leave one branch     that branch's errors
//     the branches that are left have errors in common        those, once
//     anything else                                           one error that says what each branch lacks
//
// The third and the fourth do not apply if they would call a member wrong that another branch allows.
//
// Under a recursive schema, the errors of an inner value come here again for each value around it. So blocks
// of errors that cannot change the choice are not read, or the time would be their number times the depth.

#include "events/error_reporter.hpp"

namespace sluice::detail {

/// Gives the state of the branch whose errors are to be reported, or else raises the group's own.
edge_state* explain_group(frame& value, evaluation& source, role group, error_reporter& report);

} // namespace sluice::detail
