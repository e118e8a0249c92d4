#pragma once

#include <map>

#include "schema/branch_table.hpp"

namespace sluice::detail {

/// What an object has at a path. All before the path's end are objects.
struct member_fact {
    member_path path;
    kind_set kinds = kind::none;    ///< None if it is absent.
    std::optional<tree> value = {}; ///< A scalar that every subschema there judges as it does the real one.
};

/// What the lane has found out about an object before it walks it.
class object_facts {
public:
    std::vector<member_fact> members;
    std::map<node const*, verdict> verdicts;
    /// For a group that has failed: the branch that was meant.
    std::map<branch_table const*, std::uint32_t> meant;

    [[nodiscard]] bool is_empty() const { return members.empty() && verdicts.empty() && meant.empty(); }
    [[nodiscard]] bool knows(member_path const& path) const { return fact_for(path) != nullptr; }
    [[nodiscard]] verdict has_member(std::string_view name) const { return has_member({}, name); }
    [[nodiscard]] std::vector<tag_reading> readings(branch_table const& table) const;

    /// The verdict on the object, as far as the facts tell. Facts are of a name's first member, and a failure
    /// stands whatever follows. If it takes a pass to be right, `needs_single_names` is set.
    [[nodiscard]] verdict predict(node const& schema, bool& needs_single_names) const;

private:
    struct prediction {
        bool& needs_single_names;
        unsigned visits = 0;
    };

    [[nodiscard]] member_fact const* fact_for(member_path const& path) const;
    [[nodiscard]] verdict has_member(std::span<std::string const> at, std::string_view name) const;
    [[nodiscard]] verdict predict(node const& schema, std::span<std::string const> at,
                                  prediction& state) const;
    [[nodiscard]] verdict predict_members(node const& schema, std::span<std::string const> at,
                                          prediction& state) const;
};

} // namespace sluice::detail
