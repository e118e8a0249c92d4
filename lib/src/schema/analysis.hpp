#pragma once

#include <sluice/schema.hpp>

#include "schema/node.hpp"

namespace sluice::detail {

/// The rules that a node may have and still count in its `plain_kinds`.
inline constexpr rule_set plain_rules{
    rule_kind::type,     rule_kind::properties,         rule_kind::additional_properties,
    rule_kind::required, rule_kind::dependent_required, rule_kind::member_count,
    rule_kind::items,    rule_kind::item_count};

/// Subschemas apply to one value in a cycle, or too many inside one another.
struct reference_chain_error : schema_error {
    reference_chain_error(node const& at, std::size_t index, std::string why);

    std::size_t node_index; ///< Among the nodes of the program.
    std::string cause;
};

/// Simplifies the nodes, and fills in what is derived from their rules. Throws `reference_chain_error`.
void analyse(program& compiled);

/// Analyses one node. Outside a program, the node may have no `unevaluated*` rule and no edges but `allOf`.
void analyse(node& schema);

/// The schema `true`, analysed.
node const& anything();

} // namespace sluice::detail
