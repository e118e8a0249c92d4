#pragma once
// Compares the errors that wait in the branches of a failed group. The lists may be long, and partly on disk,
// so each is read once, in order.

#include "events/error_reporter.hpp"

namespace sluice::detail {

/// The errors that every branch has. Where all refuse one value, each for its own reason, that is one error
/// of the group in `schema`.
error_list shared_errors(std::span<error_list const* const> branches, node const& schema, role group,
                         error_reporter& report);

/// Whether one of the errors lies in a member that the branch names, and in which it has found no error.
/// `pointer_size` is that of the pointer to the group's value.
bool blames_allowed_member(error_list const& errors, node const& branch, error_list const& of_branch,
                           std::size_t pointer_size);

/// The first few of a branch's errors, with paths that start at the group's value.
error_factory::branch_errors first_errors(error_list const& errors, std::size_t path_size);

} // namespace sluice::detail
