#pragma once

#include <sluice/options.hpp>

#include "schema/node.hpp"

namespace sluice::detail {

// These throw `std::invalid_argument`.

unique_rule unique_rule_from_user(std::vector<std::string> const& pointers);
order_specifier specifier_from_user(order_key const& key);

/// The options' array rules as a schema, or null if there are none.
std::unique_ptr<node const> record_rules_of(options const& options);

} // namespace sluice::detail
