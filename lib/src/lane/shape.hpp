#pragma once
// A shape is a conjunction of subschemas, laid out for walking bytes. What it says of objects and arrays is
// built when the first one is met, so a huge schema costs only what the data touches.

#include <atomic>
#include <deque>

#include "arrays/keys.hpp"
#include "lane/flatten.hpp"

namespace sluice::detail {

struct shape;

/// Built once under the shape cache's lock, and read without it.
template <class Built>
using lazy = std::atomic<Built const*>;

/// Between `least` and `most` of `tests` must pass; or, if it `is_choice`, that chooses which shape applies.
struct trial {
    std::vector<shape const*> tests;
    /// For each test of an object: the marks of which it needs at least one, or 0 if there is no telling.
    std::vector<std::uint64_t> needed_marks;
    std::uint64_t least = 0;
    std::uint64_t most = unbounded;
    bool is_choice = false;
    shape const* then = nullptr;
    shape const* otherwise = nullptr;
    std::optional<std::uint32_t> trigger; ///< The mark of a member without which it does not apply.
};

/// What objects and arrays have in common.
struct container_shape {
    bool is_impossible = false;
    bool is_stricter = false; ///< A refusal means only "undecided".
    bool has_rare_rules = false;
    std::uint64_t least = 0;
    std::uint64_t most = unbounded;
    std::vector<value_set const*> sets;
    std::vector<trial> trials;
};

struct member_shape {
    static constexpr std::uint32_t unmarked = UINT32_MAX;

    shape const* value = nullptr;
    std::uint32_t mark = unmarked; ///< Members whose presence matters are numbered.
};

struct object_shape : container_shape {
    /// The member whose value chooses a simpler shape.
    struct switch_on_tag {
        std::string name;
        name_index spellings;
        mutable std::deque<lazy<object_shape>> variants;
    };

    std::uint64_t id =
        0; ///< No other object shape of the process has it, or one up to `members.size()` above it.
    std::optional<switch_on_tag> tag;
    std::vector<std::uint64_t> required{0}; ///< A bit for each mark.
    name_index names;
    std::vector<member_shape> members;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> dependencies; ///< From mark to mark.

    // For other names: the shape if none of the patterns matches, and then if just that one does.
    std::vector<pattern const*> patterns;
    mutable std::deque<lazy<shape>> by_pattern;
    std::vector<node const*> name_rules;

    shape const* source = nullptr;
    std::vector<tree> known_members;
    /// Each node that has rules for members, with the nodes that cover names for its `unevaluatedProperties`.
    std::vector<std::pair<node const*, std::vector<node const*>>> rules;
};

/// The key slots, as a tree of their pointers' tokens.
struct key_probe {
    pointer_token token;
    std::vector<std::size_t> slots;       ///< Those that end here.
    std::vector<std::size_t> slots_below; ///< Those that end further down.
    bool wants_digest = false;
    std::vector<key_probe> children;

    static key_probe of(std::span<key_slot const> slots);
};

struct array_shape : container_shape {
    std::vector<shape const*> prefix;
    shape const* rest = nullptr;
    bool has_unique_items = false;
    std::vector<trial> contains; ///< Each has one test, which is counted over the items.
    std::vector<array_rules const*> keyed;
    key_probe keys;
};

struct shape {
    // A value within these quick bounds passes. Any other is judged against `nodes`.
    safe_range integers;
    safe_range decimals;
    std::uint64_t min_length = 0;
    std::uint64_t max_length = unbounded;
    name_index const* allowed_strings = nullptr;
    pattern const* regex = nullptr;
    string_format const* format = nullptr;
    bool reads_strings = false; ///< One of the last three is set.
    bool frees_numbers = false;
    bool is_undecided = false;         ///< Every value is left to the event engine.
    std::array<verdict, 4> literals{}; ///< By `literal_number`.

    mutable lazy<object_shape> object{nullptr};
    mutable lazy<array_shape> array{nullptr};
    std::vector<node const*> nodes;
};

/// 0 for `false`, 1 for `null` and 2 for `true`, by the first letter.
constexpr std::size_t literal_number(char first) {
    return (byte_of(first) >> 3U) & 3U;
}

} // namespace sluice::detail
