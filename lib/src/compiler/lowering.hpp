#pragma once

#include "compiler/indexer.hpp"
#include "schema/node.hpp"

namespace sluice::detail {

/// What lowering needs from the rest of the compiler.
struct lowering_context {
    std::function<node const*(tree const& subschema)> node_of;
    std::function<node const*(tree const& reference)> target_of;
    std::function<node&()> add_node; ///< Adds a helper node, which no subschema stands for.
    std::map<std::string, std::shared_ptr<pattern const>>& patterns;
    compile_options const& options;
    warning_list& warnings;
    program& compiled;
};

/// Fills `out` from the keywords of one well-formed schema. Throws `schema_error`.
void lower(tree const& schema, subschema_info const& at, lowering_context const& context, node& out);

} // namespace sluice::detail
