#include "report/advice.hpp"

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

/// The types that a schema for an array refuses. Records that have them may be meant as its items.
kind_set likely_items(kind_coverage coverage) {
    return coverage.described == kind::array ? without(kind::any, coverage.possible) : kind::none;
}

} // namespace

kind_set kinds_to_note(kind_coverage coverage) {
    return coverage.overlooked | likely_items(coverage);
}

void add_warning(summary& totals, std::string_view warning) {
    constexpr std::size_t max_warnings = 100;
    std::vector<std::string>& known = totals.warnings;
    if (known.size() <= max_warnings && std::ranges::find(known, warning) == known.end())
        known.emplace_back(known.size() < max_warnings ? warning : "further warnings are left out");
}

void advise(summary& totals, kind_coverage coverage, schema_scope scope, scope_signs signs) {
    bool const is_top_level = scope == schema_scope::top_level;
    bool const gets_array = scope == schema_scope::as_array || (is_top_level && signs.has_array_document);
    if (gets_array && coverage.described == kind::object)
        add_warning(totals, is_top_level
                                ? "the schema describes objects, and the input is an array; to check "
                                  "each item against the schema, pass --each"
                                : "the schema describes objects, and --as-array gives it an array; to "
                                  "check each record against the schema, pass --each in its place");
    else if (gets_array && (coverage.possible & kind::array) == 0 && coverage.possible != kind::none)
        totals.hint =
            std::string{"the schema does not describe an array; to check each item against it, pass --each"} +
            (is_top_level ? "" : " in place of --as-array");
    else if ((signs.record_kinds & likely_items(coverage)) != 0)
        totals.hint =
            std::string{"the schema describes an array; to check the records as its items, pass --as-array"} +
            (is_top_level ? "" : " in place of --each");
    // Types are noted for a whole batch, so an incomplete run may have noted records that it never reached.
    for (auto const& [overlooked, warning] : overlooked_warnings)
        if (totals.complete && (signs.record_kinds & coverage.overlooked & overlooked) != 0)
            add_warning(totals, warning);
}

} // namespace sluice::detail
