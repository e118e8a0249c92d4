#pragma once
// A compiled schema: a graph of nodes in which drafts, references and dynamic scopes have all been resolved.

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "checks/collation.hpp"
#include "checks/value_rules.hpp"
#include "value/pointer.hpp"

namespace sluice::detail {

struct node;
class lazy_branch_tables;

/// How a subschema that applies to the same value counts.
enum class role : std::uint8_t { all, any, one, negated, condition, then, otherwise, dependent };

struct edge {
    role as = role::all;
    node const* target = nullptr;
    std::uint32_t trigger = 0; ///< For `dependent`: the member, by its number in the object rules.
};

/// A subschema, reached in place, whose members or items count as evaluated if it passes.
struct annotator {
    node const* source;
    bool is_certain; ///< No alternative or condition lies on the way to it.
};

struct object_rules {
    struct pattern_rule {
        std::shared_ptr<pattern const> regex;
        node const* schema;
    };
    struct dependency {
        keyword word;
        std::uint32_t trigger;
        std::uint32_t needed;
    };

    name_index names;                    ///< Every name that a rule mentions.
    std::vector<node const*> properties; ///< By the name's number; null if it is only mentioned.
    std::vector<pattern_rule> patterns;
    node const* additional = nullptr;
    node const* unevaluated = nullptr;
    node const* property_names = nullptr;
    std::vector<std::uint32_t> required;
    std::map<std::uint32_t, std::string> missing_messages; ///< In place of the usual one.
    std::vector<dependency> dependencies;
    std::uint64_t min_members = 0;
    std::uint64_t max_members = unbounded;

    std::uint32_t mention(std::string_view name) {
        std::uint32_t const number = names.add(name);
        properties.resize(names.size());
        return number;
    }

    [[nodiscard]] node const* schema_without_patterns(std::uint32_t number) const {
        return number != name_index::absent && properties[number] != nullptr ? properties[number]
                                                                             : additional;
    }

    /// Gives `take` each schema for the member, `unevaluated` aside. `number` is from `names`.
    /// Passes if there was one; unknown if a pattern ran away.
    template <class Take>
    verdict for_each_schema(std::string_view name, std::uint32_t number, Take take) const {
        bool is_covered = number != name_index::absent && properties[number] != nullptr;
        if (is_covered)
            take(*properties[number]);
        for (pattern_rule const& rule : patterns) {
            verdict const found = rule.regex->finds(name);
            if (found == verdict::unknown)
                return found;
            if (found == verdict::passed) {
                take(*rule.schema);
                is_covered = true;
            }
        }
        if (!is_covered && additional != nullptr)
            take(*additional);
        return verdict_of(is_covered || additional != nullptr);
    }

    [[nodiscard]] bool is_empty() const {
        return names.size() == 0 && patterns.empty() && additional == nullptr && unevaluated == nullptr &&
               property_names == nullptr && min_members == 0 && max_members == unbounded;
    }
};

struct unique_rule {
    keyword word = keyword::unique_items;
    std::vector<json_pointer> key{json_pointer{}};
    /// In place of `key`: from the item's text to its key's digest. It may throw.
    std::function<digest(std::string_view item)> key_function = {};
    std::string message = {}; ///< In place of the usual one.
};

struct order_specifier {
    json_pointer by;
    bool descending = false;
    collation strings = {};
    std::string message = {}; ///< In place of the usual one.
};

struct array_rules {
    std::vector<node const*> prefix;
    node const* rest = nullptr;
    node const* unevaluated = nullptr;
    node const* contains = nullptr;
    bool contains_annotates = false;
    std::optional<std::uint64_t> min_contains;
    std::uint64_t max_contains = unbounded;
    std::uint64_t min_items = 0;
    std::uint64_t max_items = unbounded;
    std::vector<unique_rule> unique;
    std::vector<order_specifier> ordering;

    [[nodiscard]] node const* schema_of(std::uint64_t index) const {
        return index < prefix.size() ? prefix[index] : rest;
    }
    [[nodiscard]] std::uint64_t least_contained() const { return min_contains.value_or(1); }
    [[nodiscard]] bool has_keys() const { return !unique.empty() || !ordering.empty(); }
    [[nodiscard]] bool has_only_unique_items() const {
        return ordering.empty() && unique.size() == 1 && unique.front().word == keyword::unique_items;
    }
    [[nodiscard]] bool is_empty() const {
        return prefix.empty() && rest == nullptr && unevaluated == nullptr && contains == nullptr &&
               min_items == 0 && max_items == unbounded && !has_keys();
    }
};

/// OpenAPI's `discriminator`. It says whose errors to show, and never changes a verdict.
struct discriminator_rule {
    std::string property;
    role group = role::one;
    /// For each string that the member may hold: its branch, as an index into the node's edges.
    std::map<std::string, std::uint32_t, std::less<>> branches = {};
};

struct node {
    std::string location; ///< Such as `#/properties/id`. Empty for rules that come from options.
    /// For the schema `false`: the keyword that holds it.
    std::optional<keyword> forbidden_by;
    value_rules values;
    object_rules object;
    array_rules array;
    std::vector<edge> edges;                 ///< Sorted by role.
    std::map<keyword, std::string> messages; ///< In place of the usual ones.
    std::vector<number_rule> huge_counts;    ///< Bounds too large for the rules, which hold `unbounded`.
    std::optional<discriminator_rule> discriminator;

    // What `analyse` works out of the rules above.
    std::uint64_t rank = 0; ///< Orders the errors that several nodes find at once.
    safe_numbers own_safe;
    /// The containers that it allows, and checks by nothing but a schema for each child, presence and length.
    kind_set plain_kinds = kind::none;
    bool is_plain_set = false; ///< Arrays would be among them but for `uniqueItems`.

    // The same over the edges too.
    kind_set possible_kinds = kind::any; ///< Other types fail.
    kind_set free_kinds = kind::none;    ///< These types pass.
    std::uint64_t needed_bytes = 0;      ///< Of a string.
    std::uint64_t weight = 0;            ///< The nodes that a walk of the edges visits, repeats included.
    std::vector<annotator> annotators;   ///< If there is an `unevaluated*` rule. The node itself is one.
    std::shared_ptr<lazy_branch_tables> tables; ///< If it has `anyOf` or `oneOf`.

    [[nodiscard]] std::span<edge const> edges_as(role as) const {
        return {std::ranges::lower_bound(edges, as, {}, &edge::as),
                std::ranges::upper_bound(edges, as, {}, &edge::as)};
    }
    [[nodiscard]] node const* target_of(role as) const {
        return edges_as(as).empty() ? nullptr : edges_as(as).front().target;
    }
    /// Whether some edge is more than a conjunction.
    [[nodiscard]] bool has_conditions() const { return !edges.empty() && edges.back().as != role::all; }
    /// Above this weight, walking the edges without remembering nodes could take exponential time.
    [[nodiscard]] bool is_light() const { return weight <= 2048; }
};

/// The schema as a whole.
struct program {
    std::deque<node> nodes;
    node const* root = nullptr;
    std::vector<std::shared_ptr<program const>> parts; ///< Other programs that the nodes point into.
    bool has_warnings = false;
    bool has_unasserted_formats = false; ///< Known ones, which `assert_formats` would check.
};

inline constexpr std::array branch_roles{role::any, role::one};

constexpr keyword keyword_of(role group) {
    return group == role::any ? keyword::any_of : keyword::one_of;
}

/// The most branches of the group that may pass.
constexpr std::uint64_t most_passing(role group) {
    return group == role::one ? 1 : unbounded;
}

} // namespace sluice::detail
