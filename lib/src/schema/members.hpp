#pragma once
// What a subschema says of an object's members through `allOf`, `anyOf` and `oneOf`, whatever the data.

#include <span>
#include <string>
#include <vector>

#include "schema/node.hpp"

namespace sluice::detail {

/// Names that lead from an object to a value inside it.
using member_path = std::vector<std::string>;

/// The node and all that it reaches by edges up to the role `last`, each once.
std::vector<node const*> reached_in_place(std::span<node const* const> from, role last);

/// The node's subschemas for its members and items, and the targets of the edges whose role it `takes`.
std::vector<node const*> subschemas_of(node const& schema, std::function<bool(role)> const& takes);

/// The subschemas that those nodes have for a member.
std::vector<node const*> schemas_of_member(std::span<node const* const> owners, std::string_view name);
/// The subschemas for the value at `path`. Before each name, it follows edges up to the role `last`.
std::vector<node const*> schemas_at(std::vector<node const*> schemas, member_path const& path, role last);

/// Follows JSON Pointers through a schema, and reuses what each shares with the one before.
class schema_walk {
public:
    /// The start of a pointer, and the subschemas for the value there.
    struct prefix {
        std::size_t size;
        std::size_t named_size; ///< Up to the innermost member that a rule, such as `required`, names. Or 0.
        std::vector<node const*> schemas;
    };

    /// The first `size` bytes of each pointer lead to the value of `schema`.
    schema_walk(node const& schema, std::size_t size) : prefixes_{{size, 0, {&schema}}} {}

    /// Stops at the pointer's end, or at the first value for which there is no subschema.
    prefix const& follow(std::string_view pointer);

private:
    std::vector<prefix> prefixes_;
    std::string pointer_;
};

enum class tag_fit : std::uint8_t {
    rejects,   ///< No object with that value passes.
    tolerates, ///< The schema has no constant or pattern there.
    lists,     ///< The value is among its constants, or matches its pattern.
};

/// How the schema takes an object that has `value` at `path`. A container is a `scalar` with no text.
tag_fit fit_of(node const& schema, std::span<std::string const> path, scalar const& value);

struct requirement {
    node const* source = nullptr;
    std::uint32_t name = 0;
};

/// A `required` rule by which every object that passes has the path's last member, if it has those before.
requirement requirement_of(node const& schema, std::span<std::string const> path);

/// The types that a member of that name may have. Without a name: a member that no rule mentions.
kind_set member_kinds(node const& schema, std::optional<std::string_view> name);

/// Whether `source` evaluates a member or an item for the `unevaluated*` rule of `owner`, `contains` aside.
verdict evaluates_member(node const& source, node const& owner, std::string_view name);
bool evaluates_item(node const& source, node const& owner, std::uint64_t index);

} // namespace sluice::detail
