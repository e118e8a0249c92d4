#pragma once

#include "lane/shape_cache.hpp"
#include "value/hashing.hpp"

namespace sluice::detail {

/// A program, and the lane's view of it.
struct compiled_schema {
    explicit compiled_schema(std::shared_ptr<program const> from)
        : rules{std::move(from)}, has_key_functions{calls_user(*rules)} {}

    std::shared_ptr<program const> rules;
    bool has_key_functions;
    hasher const* hashes = &hasher::instance(); ///< Of the digests that the program holds.
    mutable shape_cache shapes;

private:
    static bool calls_user(program const& part) {
        return std::ranges::any_of(part.nodes,
                                   [](node const& schema) { return has_key_function(schema.array); }) ||
               std::ranges::any_of(part.parts, [](auto const& inner) { return calls_user(*inner); });
    }
};

} // namespace sluice::detail
