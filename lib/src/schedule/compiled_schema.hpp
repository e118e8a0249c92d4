#pragma once

#include "lane/shape_cache.hpp"
#include "schema/coverage.hpp"
#include "value/hashing.hpp"

namespace sluice::detail {

/// A program, and the lane's view of it.
struct compiled_schema {
    explicit compiled_schema(std::shared_ptr<program const> from)
        : rules{std::move(from)}, has_key_functions{holds_for_a_part(*rules, calls_user)},
          has_warnings{holds_for_a_part(*rules, &program::has_warnings)},
          has_unasserted_formats{holds_for_a_part(*rules, &program::has_unasserted_formats)},
          coverage{coverage_of(*rules->root)} {}

    std::shared_ptr<program const> rules;
    bool has_key_functions;
    bool has_warnings;
    bool has_unasserted_formats;
    kind_coverage coverage;
    hasher const* hashes = &hasher::instance(); ///< Of the digests that the program holds.
    mutable shape_cache shapes;

private:
    static bool calls_user(program const& part) {
        return std::ranges::any_of(part.nodes,
                                   [](node const& schema) { return has_key_function(schema.array); });
    }

    template <class Test>
    static bool holds_for_a_part(program const& whole, Test test) {
        return std::invoke(test, whole) || std::ranges::any_of(whole.parts, [&](auto const& part) {
                   return holds_for_a_part(*part, test);
               });
    }
};

} // namespace sluice::detail
