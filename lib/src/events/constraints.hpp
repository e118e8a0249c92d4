#pragma once
// An item can be evaluated apart from its container. The container states its constraints, another engine or
// the fast lane checks them, and what came of it goes back as a row of an `item_table`. For example, under
//
//     {"items": A, "contains": B, "uniqueKeys": ["/id"]}
//
// the links are A, which is required, and B, which is counted; and there is one key slot, for /id.

#include <vector>

#include "events/outcome.hpp"
#include "schema/queries.hpp"
#include "sequences/keys.hpp"

namespace sluice::detail {

/// Why a subschema applies to a value.
enum class link_purpose : std::uint8_t { required, contained, unevaluated };

struct constraint {
    node const* schema = nullptr;
    node const* parent = nullptr; ///< The container's node. Null if only the errors are wanted.
    link_purpose why = link_purpose::required;
    report_mode mode = report_mode::immediate;

    /// Most items pass, but do not match `contains`. A row records only the other verdicts.
    [[nodiscard]] verdict usual_verdict() const { return verdict_of(why != link_purpose::contained); }

    friend bool operator==(constraint const&, constraint const&) = default;
};

/// What a container asks of its items. It only ever asks less later on, so rows made early stay right.
struct item_constraints {
    /// In an object the schema depends on the member's name, so it is null until `for_member` sets it.
    std::vector<constraint> links;
    std::vector<key_slot> slots;
    std::vector<array_rules const*> keyed; ///< The rules of uniqueness and order that read the slots.
    bool wants_digest = false;             ///< Of the whole item, at slot 0.
    bool wants_starts = false;
    bool wants_text = false;    ///< For a key function.
    bool wants_misfits = false; ///< The items still have to tell which of the array's branches was meant.

    /// Whether the member's name decides what is asked of it.
    [[nodiscard]] bool reads_names() const {
        return std::ranges::any_of(links, [](constraint const& link) {
            object_rules const& rules = link.parent->object;
            return rules.names.size() != 0 || !rules.patterns.empty() || rules.property_names != nullptr;
        });
    }
    /// Sets `out` to the constraints on a member's value. False if the object must see the name.
    bool for_member(std::string_view name, item_constraints& out) const {
        out.links.clear();
        for (constraint const& link : links) {
            object_rules const& rules = link.parent->object;
            if (rules.names.find(name) != name_index::absent ||
                (rules.property_names != nullptr &&
                 judge(*rules.property_names, scalar::of_string(name)) != verdict::passed))
                return false;
            verdict const covered = rules.for_each_schema(name, name_index::absent, [&](node const& member) {
                out.links.push_back({&member, link.parent, link_purpose::required, link.mode});
            });
            if (covered == verdict::unknown || (covered == verdict::failed && rules.unevaluated != nullptr))
                return false;
        }
        return true;
    }

    friend bool operator==(item_constraints const&, item_constraints const&) = default;
};

/// A constraint that did not have its usual verdict.
struct link_result {
    constraint asked;
    verdict result = verdict::failed;
    std::uint8_t misfit = 0;
    std::shared_ptr<waiting_errors const> unsent = {};
};

} // namespace sluice::detail
