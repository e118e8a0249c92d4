#pragma once

#include "schema/node.hpp"

namespace sluice::detail {

/// Lowers a schema's `discriminator`, in any dialect, for its `oneOf` or else its `anyOf`. `edges` are the
/// schema's, sorted. As it never changes a verdict, what is malformed or names no branch is passed over.
std::optional<discriminator_rule> lower_discriminator(tree const& schema, std::string_view base_uri,
                                                      std::vector<edge> const& edges);

} // namespace sluice::detail
