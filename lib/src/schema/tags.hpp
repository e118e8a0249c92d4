#pragma once

#include "schema/members.hpp"

namespace sluice::detail {

/// A member, at any depth, whose constants or patterns tell a group's branches apart.
struct tag {
    member_path path;
    /// For each branch: the nodes with the constants and patterns that it has there.
    std::vector<std::vector<node const*>> listings;
    std::uint64_t needed_bytes = 0; ///< Of a string there.
    bool is_discriminator = false;
};

/// The most telling first. One is there only if those before it may leave several branches.
std::vector<tag> find_tags(std::span<node const* const> branches, std::string const* discriminator);

} // namespace sluice::detail
