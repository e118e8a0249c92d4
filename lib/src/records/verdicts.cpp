#include "records/verdicts.hpp"

#include <algorithm>

namespace sluice::detail {

void add_warning(summary& totals, std::string_view warning) {
    constexpr std::size_t max_warnings = 100;
    std::vector<std::string>& known = totals.warnings;
    if (known.size() <= max_warnings && std::ranges::find(known, warning) == known.end())
        known.emplace_back(known.size() < max_warnings ? warning : "further warnings are left out");
}

void conclude(summary& totals, bool is_strict) {
    totals.unchecked = totals.unchecked || (is_strict && !totals.warnings.empty());
    totals.valid = totals.complete && totals.errors == 0 && !totals.unchecked;
}

} // namespace sluice::detail
