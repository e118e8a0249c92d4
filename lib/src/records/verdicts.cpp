#include "records/verdicts.hpp"

#include <algorithm>
#include <array>

namespace sluice::detail {
namespace {

constexpr std::array<std::pair<kind_set, std::string_view>, 3> overlooked_warnings{{
    {kind::array,
     "the schema describes objects, so records that are arrays pass unchecked; to check their items, "
     "select them with --records, or for one array pass --input json --each"},
    {kind::object,
     "the schema describes an array, and the input has objects; to check the records as its items, "
     "pass --as-array"},
    {kind::string,
     "the schema says nothing of strings, so records that are strings pass unchecked; if they hold "
     "JSON, decode them first, or else give the schema a \"type\""},
}};

} // namespace

void add_warning(summary& totals, std::string_view warning) {
    constexpr std::size_t max_warnings = 100;
    std::vector<std::string>& known = totals.warnings;
    if (known.size() <= max_warnings && std::ranges::find(known, warning) == known.end())
        known.emplace_back(known.size() < max_warnings ? warning : "further warnings are left out");
}

void warn_of_overlooked(summary& totals, kind_set kinds) {
    for (auto const& [overlooked, warning] : overlooked_warnings)
        if ((kinds & overlooked) != 0)
            add_warning(totals, warning);
}

void conclude(summary& totals, bool is_strict) {
    // These come last, in one order, whichever shard has met each kind first. An incomplete run has none,
    // since the kinds are gathered by the batch, and it may have ended inside one.
    for (auto const& [overlooked, warning] : overlooked_warnings)
        if (std::erase(totals.warnings, warning) != 0 && totals.complete)
            totals.warnings.emplace_back(warning);
    totals.unchecked = totals.unchecked || (is_strict && !totals.warnings.empty());
    totals.valid = totals.complete && totals.errors == 0 && !totals.unchecked;
}

} // namespace sluice::detail
