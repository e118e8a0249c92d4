#pragma once

#include <sluice/schema.hpp>

#include "compiler/documents.hpp"
#include "schema/node.hpp"

namespace sluice::detail {

/// Throws `schema_error`.
std::shared_ptr<program const> compile_program(main_schema const& given, compile_options const& options);

} // namespace sluice::detail
