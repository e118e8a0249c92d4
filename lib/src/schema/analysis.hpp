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
    reference_chain_error(node const& at, std::string why);

    node const* schema; ///< Valid as long as its program.
    std::string cause;
};

/// Works out what each node knows of its edges. Throws `reference_chain_error`.
void analyse(program& compiled);

/// Analyses a node outside any program. It has no `unevaluated*` rule, and no edges but `allOf`.
void analyse(node& added);

/// The schema `true`, analysed.
node const& anything();

} // namespace sluice::detail
