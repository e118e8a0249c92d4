#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "syntax/diagnosis.hpp"
#include "value/hashing.hpp"

namespace sluice::detail {

/// A JSON value in memory, with exact numbers. Schemas are read into it; data never is.
struct tree {
    kind_set kind = kind::null; ///< None for `Infinity` and `NaN`, which a schema's annotations may have.
    std::string text;           ///< A string's value; the lexeme of any other scalar.
    decimal number;
    std::string name; ///< Set if this is a member's value.
    std::vector<tree> children;
    position start;

    [[nodiscard]] bool is(kind_set kinds) const { return (kind & kinds) != 0; }
    [[nodiscard]] bool is_true() const { return kind == kind::boolean && text == "true"; }
    [[nodiscard]] scalar as_scalar() const { return {kind, text, is(kind::number) ? &number : nullptr}; }

    /// The last member of that name, if this is an object that has one.
    [[nodiscard]] tree const* find(std::string_view member) const;

    [[nodiscard]] digest hash(hasher const& hashes = hasher::of_process()) const;
    [[nodiscard]] std::string to_json() const;
};

struct malformed_json : std::runtime_error {
    malformed_json(std::string const& message, position at) : std::runtime_error{message}, where{at} {}
    position where;
};

/// Trees are walked and destroyed by recursion.
inline constexpr std::size_t max_tree_depth = 1024;

/// Reads one UTF-8 document. Throws `malformed_json`.
tree parse_tree(std::string_view json);

} // namespace sluice::detail
