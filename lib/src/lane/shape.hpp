#pragma once
// A shape is a conjunction of subschemas, laid out for walking bytes. What it says of objects and arrays is
// built when the first one is met, so a huge schema costs only what the data touches.

#include <atomic>
#include <deque>

#include "arrays/keys.hpp"
#include "lane/flatten.hpp"
#include "lane/word_set.hpp"
#include "report/messages.hpp"

namespace sluice::detail {

struct shape;
struct object_shape;

/// Built once under the shape cache's lock, and read without it.
template <class Built>
using lazy = std::atomic<Built const*>;

/// Members whose presence matters are numbered from 1. An object's marks are a bit for each of the first, and
/// these.
namespace mark {
inline constexpr std::uint32_t last_with_bit = 61;
inline constexpr std::uint64_t any_member = 1;
inline constexpr std::uint64_t other_member = std::uint64_t{1} << 62U;
inline constexpr std::uint64_t has_suspects = std::uint64_t{1} << 63U;

constexpr std::uint64_t bit_of(std::uint32_t number) {
    return number != 0 && number <= last_with_bit ? std::uint64_t{1} << number : other_member;
}
} // namespace mark

struct trial;

/// A subschema to try on a container that has been walked once.
struct subschema_test {
    shape const* whole = nullptr; ///< Null if there is nothing to try.
    std::uint64_t required = 0;   ///< Marks.
    std::uint64_t forbidden = 0;
    std::uint64_t least = 0;
    std::uint64_t most = unbounded;
    /// With the rest, these stand for `whole`: only the members that it names are walked again.
    bool is_by_members = false;
    std::vector<std::pair<std::uint32_t, shape const*>> members = {};
    std::vector<trial> trials;
};

/// Between `least` and `most` of `tests` must pass; or, if it is a choice, that chooses which test applies.
struct trial {
    open_condition condition;
    std::vector<subschema_test> tests;
    std::uint64_t least = 0;
    std::uint64_t most = unbounded;
    std::vector<subschema_test> outcomes; ///< For a choice: `else` and `then`.
    std::uint32_t trigger = 0;            ///< The mark of a member without which it does not apply.
    /// Once it has failed: the shapes that have its outcome, or the branch that was meant, folded in.
    std::unique_ptr<std::deque<lazy<object_shape>>> folded;
};

/// What objects and arrays have in common.
struct container_shape {
    bool is_impossible = false;
    bool is_stricter = false; ///< A refusal means only "undecided".
    std::uint64_t least = 0;
    std::uint64_t most = unbounded;
    std::vector<value_set const*> sets;
    std::vector<trial> trials;
};

/// A fault of an object as a whole, which takes no engine to find.
struct object_fault {
    node const* source = nullptr;
    std::uint64_t rank = 0;
    violation words;
    std::uint32_t trigger = 0; ///< It is there if this mark is, and `needed` is not. 0 stands for always.
    std::uint32_t needed = 0;
    std::optional<tag_complaint> complaint = {};
};

/// What to find out about an object, so that a simpler shape can walk it.
struct object_switch {
    struct variant {
        std::string outcome;
        object_shape const* shape;
        variant const* next;
    };

    member_path path;                ///< Empty if it is whether `test` passes.
    bool has_same_parent = false;    ///< As the path of the switch before.
    std::vector<node const*> judges; ///< Every subschema at the path.
    std::vector<discriminator_rule const*> discriminators;
    node const* test = nullptr;
    shape const* test_shape = nullptr;
    mutable lazy<variant> variants{nullptr};
};

struct object_shape : container_shape {
    /// No other object shape of the process has it, or one up to `names.size()` above it.
    std::uint64_t id = 0;
    std::uint64_t required = 0; ///< Marks.
    std::uint32_t mark_count = 1;
    bool has_rare_rules = false;
    name_index names;
    std::vector<std::uint32_t> marks; ///< By the name's number, like the next.
    mutable std::deque<lazy<shape>> member_values;
    std::vector<object_fault> faults;    ///< In the order in which they are told.
    bool has_conditional_faults = false; ///< Not all are told by `required`.

    // For other names: the shape if none of the patterns matches, and then if just that one does.
    std::vector<pattern const*> patterns;
    mutable std::deque<lazy<shape>> by_pattern;
    shape const* member_names = nullptr;

    shape const* source = nullptr;
    object_facts facts;
    bool is_unexplained = false;
    bool needs_single_names = false;
    std::unique_ptr<object_switch> next_switch; ///< If it has one, it has no rules.
    /// Each node that has rules for members, with the nodes that cover names for its `unevaluatedProperties`.
    std::vector<std::pair<node const*, std::vector<node const*>>> rules;
};

/// The key slots, as a tree of their pointers' tokens.
struct key_probe {
    pointer_token token;
    std::vector<std::size_t> slots;       ///< Those that end here.
    std::vector<std::size_t> slots_below; ///< Those that end further down.
    bool wants_digest = false;
    bool is_one_key = false; ///< It has one slot, and none below.
    std::vector<key_probe> children;
    std::uint64_t number =
        0; ///< Probes of one schema share it only if their children have the same names. 0 if none was left.
};

struct contains_rule {
    shape const* test;
    std::uint64_t least;
    std::uint64_t most;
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
    bool has_rare_rules = false; ///< Other than a prefix and unique items.
    std::vector<contains_rule> contains;
    std::vector<unique_key> unique_keys;
    std::vector<bound_ordering> orderings;
    key_probe keys;

    [[nodiscard]] bool has_keyed_rules() const { return !unique_keys.empty() || !orderings.empty(); }
};

/// From `least` to `least + span`.
struct size_range {
    std::uint64_t least = unbounded;
    std::uint64_t span = 0;

    static constexpr size_range between(std::uint64_t least, std::uint64_t most) {
        return least <= most ? size_range{least, most - least} : size_range{};
    }
    [[nodiscard]] bool holds(std::uint64_t size) const { return size - least <= span; }
};

enum class string_test : std::uint8_t { list, short_list, ranges, spacing, automaton, several };

/// Orders numbers without a sign or an exponent: the count of digits before the point, and then the first
/// seven bytes. Eight can be read.
[[gnu::always_inline]] inline std::uint64_t digits_key(char const* digits, std::size_t whole) {
    return __builtin_bswap64(load_word(digits) << 8U | whole);
}

/// A scalar within these quick bounds passes. Any other is judged against the shape's nodes.
struct scalar_shape {
    /// The values of `digits_key` with which all numbers pass.
    struct digit_keys {
        size_range integers;
        size_range decimals;
    };

    size_range free_sizes;                   ///< Of a string of ASCII without escapes.
    std::array<digit_keys, 4> free_digits{}; ///< For 1, 0, -1 and -0.
    std::uint32_t most_fraction_digits = 0;
    std::array<verdict, 4> literals{}; ///< By `literal_number`.

    safe_range integers = safe_range::none();
    safe_range decimals = safe_range::none();
    safe_range multiples = safe_range::none(); ///< Integers in it pass if `divisor` divides them.
    std::uint64_t divisor = 1;
    safe_range possible_integers; ///< One outside it fails, if it has under 19 digits.
    std::unique_ptr<word_set> short_numbers;
    bool frees_numbers = false;
    std::optional<std::vector<value_rules const*>> number_rules; ///< Unless it takes more to judge a number.

    std::uint64_t id = 0; ///< No other shape of the process has it.
    size_range lengths;   ///< The rest holds for strings of these lengths.
    name_index const* allowed_strings = nullptr;
    pattern const* regex = nullptr;
    string_format const* format = nullptr;
    pattern_shortcuts const* shortcuts = nullptr;
    string_test test = string_test::several; ///< For a string of ASCII without escapes.
    std::unique_ptr<name_index> own_strings;
    std::unique_ptr<word_set> short_strings;
};

struct shape : scalar_shape {
    // Null unless they are built, and have no rare rules.
    mutable lazy<object_shape> plain_object{nullptr};
    mutable lazy<array_shape> plain_array{nullptr};

    mutable lazy<object_shape> object{nullptr};
    mutable lazy<array_shape> array{nullptr};
    std::vector<node const*> nodes;
    bool is_undecided = false; ///< Every value is left to the event engine.
};

/// 0 for `false`, 1 for `null` and 2 for `true`, by the first letter.
constexpr std::size_t literal_number(char first) {
    return (byte_of(first) >> 3U) & 3U;
}

verdict judge_all(shape const& wanted, scalar const& value);

/// Works out the quick bounds from the nodes.
void fill_scalars(shape& out);

} // namespace sluice::detail
