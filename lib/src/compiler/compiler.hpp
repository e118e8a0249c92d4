#pragma once

#include <sluice/schema.hpp>

#include "compiler/documents.hpp"
#include "schema/node.hpp"

namespace sluice::detail {

// Both throw `schema_error`.

std::shared_ptr<program const> compile_program(main_schema const& given, compile_options const& options,
                                               hasher const& hashes);
/// For what `compile_options::on_bundle` was given.
std::shared_ptr<program const> compile_program(std::string_view bundle, hasher const& hashes);

} // namespace sluice::detail
