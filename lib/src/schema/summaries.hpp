#pragma once
// Plain words for what a subschema asks. The messages of `not`, `contains` and `false` quote them:
//
//     {"required": ["a", "b"]}               an object with the members "a" and "b"
//     {"type": "string", "pattern": "^x"}    a string that matches "^x"

#include "schema/node.hpp"

namespace sluice::detail {

/// A message lists at most this many values, names or branches.
inline constexpr std::size_t max_listed = 8;

/// `a`, `a or b`, `a, b or c`. A long list is cut.
std::string listed(std::vector<std::string> const& options, std::string_view conjunction = "or");
/// Drops each text that an earlier one equals.
std::vector<std::string> distinct(std::vector<std::string> texts);
/// Such as `string or null`.
std::string const& type_names_of(kind_set kinds);
/// The words before the value of a bound, such as `at least `.
std::string_view relation_of(keyword bound);
std::string quoted_source(pattern const& regex);

/// Mixes one more part of a rule into its identity, by which equal errors are found.
inline std::uint64_t mixed(std::uint64_t identity, std::uint64_t part) {
    return folded_product(identity ^ 0x2545F4914F6CDD1DU) + part;
}
inline std::uint64_t mixed(std::uint64_t identity, std::string_view part) {
    return mixed(identity, std::hash<std::string_view>{}(part));
}

/// Fills in the `summaries` of the program's nodes. A `false` also takes the message of the node around it.
void add_summaries(program& compiled);

} // namespace sluice::detail
