#pragma once

#include <sluice/schema.hpp>

#include "compiler/documents.hpp"
#include "schema/node.hpp"

namespace sluice::detail {

/// Throws `schema_error`.
std::shared_ptr<program const> compile_program(main_schema const& given, compile_options const& options,
                                               hasher const& hashes);
/// Compiles a bundle, as given to `compile_options::on_bundle`. Throws `schema_error`.
std::shared_ptr<program const> compile_program(std::string_view bundle, hasher const& hashes);

} // namespace sluice::detail
