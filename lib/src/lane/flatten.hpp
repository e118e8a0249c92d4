#pragma once
// Given a value's type, and perhaps the values of some of its members, most applicators fold away: what is
// left is a list of nodes whose own rules must all hold, and a few conditions that take a trial.

#include <map>
#include <span>

#include "schema/node.hpp"

namespace sluice::detail {

/// An applicator that did not fold away.
struct open_condition {
    node const* source;
    role as; ///< Never `all`, `then` or `otherwise`.
    std::vector<node const*> tests = {};
    node const* then = nullptr;
    node const* otherwise = nullptr;
    std::uint32_t trigger = 0;
};

class flat_schema {
public:
    /// `members` are scalars, with their names, that the object is known to have.
    flat_schema(std::span<node const* const> all, kind_set kinds, std::span<tree const> members = {});

    std::vector<node const*> nodes;
    std::vector<open_condition> conditions;
    bool is_impossible = false;
    /// It may refuse a value that the schemas allow, though never the other way round.
    bool is_stricter = false;

    /// The nodes that pass, and count for `unevaluated*` in `owner`, whenever all of `nodes` hold.
    [[nodiscard]] std::vector<node const*> sure_annotators(node const& owner) const;

private:
    [[nodiscard]] verdict predict(node const& schema) const;
    [[nodiscard]] bool tests_known_members_only(node const& test) const;
    void add(node const& schema);
    void follow(node const& from, node const* to);
    void add_group(node const& schema, role group);
    void add_conditional(node const& schema, node const& test);

    kind_set kinds_;
    std::span<tree const> members_;
    std::map<node const*, std::vector<node const*>> followed_;
};

} // namespace sluice::detail
