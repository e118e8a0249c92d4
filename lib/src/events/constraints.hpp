#pragma once
// An item can be evaluated apart from its container. The container states its constraints, another engine or
// the fast lane checks them, and what came of it goes back as a row of an `item_table`. For example, under
//
//     {"items": A, "contains": B, "uniqueKeys": ["/id"]}
//
// the links are A, which is required, and B, which is counted; and there is one key slot, for /id.

#include <vector>

#include "events/outcome.hpp"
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

/// What a container asks of its items. Later items never need more, so a row stays right when it asks less.
struct item_constraints {
    /// For an object, these have only a parent and a mode, until `for_member` has the name.
    std::vector<constraint> links;
    std::vector<key_slot> slots;
    std::vector<array_rules const*> keyed; ///< The rules of uniqueness and order that read the slots.
    bool wants_digest = false;             ///< Of the whole item, at slot 0.
    bool wants_starts = false;
    bool wants_text = false;    ///< For a key function.
    bool wants_misfits = false; ///< The items still have to tell which of the array's branches was meant.

    /// Whether the member's name decides what is asked of it.
    [[nodiscard]] bool reads_names() const;
    /// Sets `out` to the constraints on a member's value. False if its name concerns the object too.
    bool for_member(std::string_view name, item_constraints& out) const;

    friend bool operator==(item_constraints const&, item_constraints const&) = default;
};

/// A constraint that did not have its usual verdict.
struct link_result {
    constraint asked;
    verdict result = verdict::failed;
    bool is_misfit = false;
    std::shared_ptr<waiting_errors const> unsent = {};
};

} // namespace sluice::detail
