#pragma once
// An item can be evaluated apart from its container: the container states its demands, another engine or the
// fast lane meets them, and what came of it goes back as a row of an `item_table`.

#include <vector>

#include "arrays/keys.hpp"
#include "events/outcome.hpp"

namespace sluice::detail {

/// Within a value of up to this size, errors come in input order even if some had to wait on an alternative.
/// Tests make it smaller.
inline std::uint64_t& longest_ordered_value() {
    static std::uint64_t size = 32U << 10U;
    return size;
}

/// Why a subschema applies to a value.
enum class link_purpose : std::uint8_t { required, contained, unevaluated };

struct demand {
    node const* schema = nullptr;
    node const* parent = nullptr; ///< The container's schema. Null if only the errors are wanted.
    link_purpose why = link_purpose::required;
    report_mode mode = report_mode::immediate;

    friend bool operator==(demand const&, demand const&) = default;
};

/// What a container asks of its items. Later items never need more, so a row stays right when it asks less.
struct item_demands {
    /// For an object, these have only a parent and a mode, until `for_member` has the name.
    std::vector<demand> links;
    std::vector<key_slot> slots;
    std::vector<array_rules const*> keyed;
    bool wants_digest = false; ///< Of the whole item, at slot 0.
    bool wants_starts = false;
    bool wants_text = false; ///< For a key function.

    /// Whether the member's name decides what is demanded of it.
    [[nodiscard]] bool reads_names() const;
    /// The demands on a member's value. False if its name concerns the object too.
    bool for_member(std::string_view name, item_demands& out) const;

    friend bool operator==(item_demands const&, item_demands const&) = default;
};

/// A demand that did not come out as most do: passed, or for `contains` failed.
struct link_result {
    demand asked;
    verdict result = verdict::failed;
    std::shared_ptr<pending_faults const> unsent;
};

} // namespace sluice::detail
