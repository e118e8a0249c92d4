#pragma once

#include "schema/coverage.hpp"
#include "schema/node.hpp"

namespace sluice::detail {

class shape_cache;

/// What a `sluice::schema` holds: a program, and what all runs share of it.
struct compiled_schema {
    explicit compiled_schema(std::shared_ptr<program const> from);

    std::shared_ptr<program const> rules;
    bool has_key_functions = false;
    bool has_warnings = false;
    bool has_unasserted_formats = false;
    kind_coverage coverage;
    std::shared_ptr<shape_cache> shapes;
};

} // namespace sluice::detail
