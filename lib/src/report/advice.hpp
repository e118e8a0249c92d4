#pragma once
// The advice for a schema that describes one part of the data and was given another.

#include <sluice/error.hpp>
#include <sluice/options.hpp>

#include "schema/coverage.hpp"

namespace sluice::detail {

/// What a run has seen of the data that may call for advice.
struct scope_signs {
    kind_set record_kinds = kind::none; ///< Of the records that the schema was given.
    bool has_array_document = false;

    void add(scope_signs more) {
        record_kinds |= more.record_kinds;
        has_array_document |= more.has_array_document;
    }
};

/// The types of record that call for advice. Others need not be noted.
kind_set kinds_to_note(kind_coverage coverage);

/// Adds a warning unless it is there already. Past a hundred, one last warning stands for all others.
void add_warning(summary& totals, std::string_view warning);

/// Adds a warning for data that has passed unchecked, and sets the hint for data that has failed.
void advise(summary& totals, kind_coverage coverage, schema_scope scope, scope_signs signs);

} // namespace sluice::detail
