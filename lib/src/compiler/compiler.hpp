#pragma once

#include <sluice/schema.hpp>

#include "schema/node.hpp"

namespace sluice::detail {

/// `name` is what messages call the schema. Throws `schema_error`.
std::shared_ptr<program const> compile_program(std::string_view text, std::string const& name,
                                               compile_options const& options);

} // namespace sluice::detail
