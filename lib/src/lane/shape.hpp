#pragma once
// A shape is a conjunction of nodes, laid out for walking bytes. What it says of objects and arrays is built
// when the first one is met, so a huge schema costs only what the data touches. For example,
//
//     allOf: [{required: [a], properties: {a: X}}, {properties: {a: Y}}]
//
// has one object shape, in which `a` is required, and leads to the shape of X and Y together.

#include <atomic>
#include <deque>

#include "lane/flatten.hpp"
#include "lane/scalar_shape.hpp"
#include "sequences/keys.hpp"

namespace sluice::detail {

struct shape;
struct object_shape;

/// Built once under the shape cache's lock, and read without it.
template <class Built>
using lazy = std::atomic<Built const*>;

/// The members whose presence matters are numbered from 1. As an object is walked, a word gets a bit for each
/// of the first of them that it has, and the three bits here.
namespace seen_bits {
inline constexpr std::uint32_t last_number = 61;
inline constexpr std::uint64_t any_member = 1;
inline constexpr std::uint64_t other_member = std::uint64_t{1} << 62U;
inline constexpr std::uint64_t has_failures = std::uint64_t{1} << 63U;

constexpr std::uint64_t bit_of(std::uint32_t number) {
    return number != 0 && number <= last_number ? std::uint64_t{1} << number : other_member;
}
} // namespace seen_bits

struct residual_check;

/// A subschema to try on a container that has been walked once.
struct subschema_test {
    shape const* whole = nullptr; ///< Null if there is nothing to try.
    // What refutes it at a glance.
    std::uint64_t required = 0; ///< Seen bits.
    std::uint64_t forbidden = 0;
    count_bounds size = {};
    /// If set, `members` and `checks` decide the test, without walking `whole`. That saves a fifth on CVE.
    bool is_by_members = false;
    std::vector<std::pair<std::uint32_t, shape const*>> members = {}; ///< By their seen numbers.
    std::vector<residual_check> checks;
};

/// An applicator that did not fold away. It counts the tests that pass, and compares that with `passing`.
struct residual_check {
    std::vector<subschema_test> tests;
    count_bounds passing;
    std::vector<subschema_test> outcomes;  ///< If any: the test to run if the count misses, and if it holds.
    std::uint32_t trigger = 0;             ///< The seen number of a member without which it does not apply.
    std::optional<role> other_branches_of; ///< See `open_condition::has_other_branches_only`.
};

/// What objects and arrays have in common.
struct container_shape {
    bool is_impossible = false;
    bool may_reject_valid = false;  ///< It is stricter than its nodes, so a failure means "undecided".
    bool has_certain_nodes = false; ///< See `flat_schema`.
    bool has_conditions = false;    ///< So the event engine may hold some of its errors back.
    bool has_rare_rules = false;    ///< It needs `residual_checker` even if all its children pass.
    count_bounds size;
    std::vector<value_set const*> sets;
    std::vector<residual_check> checks;
};

/// What to find out about an object, so that a simpler shape can walk it; see switches.cpp.
struct object_switch {
    struct variant {
        std::string outcome;
        object_shape const* shape;
        variant const* next;
    };

    member_path path;                ///< The tag's path. Empty if the switch asks whether `test` passes.
    std::vector<node const*> judges; ///< Every subschema at the path.
    std::vector<discriminator_rule const*> discriminators;
    node const* test = nullptr;
    shape const* test_shape = nullptr;
    mutable lazy<variant> variants{nullptr};
};

struct object_shape : container_shape {
    /// `needed` must be there if `trigger` is. Both are seen numbers, and the trigger 0 means always.
    struct requirement {
        std::uint32_t trigger;
        std::uint32_t needed;
    };

    std::uint64_t id = 0;       ///< No other object shape of the schema has it.
    std::uint64_t required = 0; ///< Seen bits.
    std::uint32_t seen_count = 1;
    std::vector<std::uint32_t> seen_names;   ///< The number of the name that has each seen number from 1.
    std::vector<requirement> other_required; ///< Those that the bits cannot tell.
    name_index names;
    std::vector<std::uint32_t> seen_numbers;       ///< By the name's number; 0 if presence does not matter.
    mutable std::deque<lazy<shape>> member_values; ///< By the name's number.

    // For other names: the shape if none of the patterns matches, and then if just that one does.
    std::vector<pattern const*> patterns;
    mutable std::deque<lazy<shape>> by_pattern;
    shape const* member_names = nullptr;

    shape const* source = nullptr;
    known_members known;
    bool has_guards = false;                     ///< See `shape_cache::guard_for`.
    branch_table const* failed_by_tag = nullptr; ///< See `flat_schema`.
    std::unique_ptr<object_switch> next_switch;  ///< A shape with a switch has no rules of its own.
    /// Each node that has rules for members, with the nodes that cover names for its `unevaluatedProperties`.
    std::vector<std::pair<node const*, std::vector<node const*>>> rules;
    mutable lazy<std::vector<node const*>> presence_rules{nullptr};
};

/// The key slots, as a tree of their pointers' tokens.
struct key_probe {
    pointer_token token;
    std::vector<std::size_t> slots;       ///< Those that end here.
    std::vector<std::size_t> slots_below; ///< Those that end further down.
    bool wants_digest = false;
    bool is_one_key = false; ///< It has one slot, and none below. Its own path saves 5% on a list of ids.
    std::vector<key_probe> children;
    /// Probes of one schema share it only if their children have the same names. 0 if no number was left.
    std::uint64_t number = 0;

    /// The child's place, counted from 1, or 0 if no child has the name.
    [[nodiscard]] std::uint16_t child_named(std::string_view name) const {
        auto const found =
            std::ranges::find_if(children, [&](auto const& it) { return it.token.name == name; });
        return static_cast<std::uint16_t>(found != children.end() ? found - children.begin() + 1 : 0);
    }
    [[nodiscard]] key_probe const* child_at(std::uint64_t index) const {
        auto const found =
            std::ranges::find_if(children, [&](auto const& it) { return it.token.index == index; });
        return found != children.end() ? &*found : nullptr;
    }
};

struct contains_rule {
    shape const* test = nullptr;
    count_bounds matches;
};

/// An `ordering`, and the slot of each of its specifiers.
struct bound_ordering {
    std::span<order_specifier const> specifiers;
    std::vector<std::size_t> slots;
};

struct array_shape : container_shape {
    std::vector<shape const*> prefix;
    shape const* rest = nullptr;
    bool has_unique_items = false;
    std::vector<contains_rule> contains;
    std::vector<unique_key> unique_keys;
    std::vector<bound_ordering> orderings;
    key_probe keys;

    [[nodiscard]] bool has_keyed_rules() const { return !unique_keys.empty() || !orderings.empty(); }
};

struct shape {
    // Null unless they are built, and have no rare rules.
    mutable lazy<object_shape> plain_object{nullptr};
    mutable lazy<array_shape> plain_array{nullptr};
    std::array<verdict, 4> literals{}; ///< By `literal_number`.
    string_shape strings;
    number_shape numbers;

    mutable lazy<object_shape> object{nullptr};
    mutable lazy<array_shape> array{nullptr};
    std::vector<node const*> nodes;
    bool is_undecided = false; ///< It stands for shapes that could not be built, and decides nothing.
};

/// 0 for `false`, 1 for `null` and 2 for `true`, by the first letter.
constexpr std::size_t literal_number(char first) {
    return (byte_of(first) >> 3U) & 3U;
}

inline verdict judge_all(shape const& wanted, scalar const& value) {
    verdict found = wanted.is_undecided ? verdict::unknown : verdict::passed;
    for (node const* schema : wanted.nodes)
        found = both(found, judge(*schema, value));
    return found;
}

} // namespace sluice::detail
