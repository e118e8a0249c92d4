#pragma once

#include <map>

#include "schema/branch_table.hpp"

namespace sluice::detail {

/// What an object has at a path. Every value on the way there is an object.
struct known_member {
    member_path path;
    kind_set kinds = kind::none;    ///< None if it is absent.
    std::optional<tree> value = {}; ///< A scalar. It stands for all that the subschemas judge alike.
};

/// What the lane has found out about an object before it walks it: its tags, and the verdicts of some tests.
class known_members {
public:
    std::vector<known_member> members;
    std::map<node const*, verdict> verdicts;

    [[nodiscard]] bool is_empty() const { return members.empty() && verdicts.empty(); }
    [[nodiscard]] bool knows(member_path const& path) const { return find(path) != nullptr; }
    /// Whether the object at the path `at` has a member of that name.
    [[nodiscard]] verdict has_member(std::span<std::string const> at, std::string_view name) const;
    [[nodiscard]] std::vector<tag_reading> readings(branch_table const& table) const;

    /// The verdict on the object, as far as this tells. Only a name's first member is known. A failure stands
    /// whatever follows, but a repeat of the name could undo a pass: if one is relied on,
    /// `needs_single_names` is set.
    [[nodiscard]] verdict predict(node const& schema, bool& needs_single_names) const;

private:
    struct prediction {
        bool& needs_single_names;
        unsigned visits = 0;
    };

    [[nodiscard]] known_member const* find(member_path const& path) const;
    [[nodiscard]] verdict predict(node const& schema, std::span<std::string const> at,
                                  prediction& state) const;
    [[nodiscard]] verdict predict_members(node const& schema, std::span<std::string const> at,
                                          prediction& state) const;
};

} // namespace sluice::detail
