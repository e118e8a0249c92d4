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
#include "schema/rule_set.hpp"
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
    std::map<std::uint32_t, std::string> missing_messages; ///< Replaces the default message.
    std::vector<dependency> dependencies;
    count_bounds size;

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
};

struct unique_rule {
    keyword word = keyword::unique_items;
    std::vector<json_pointer> key{json_pointer{}};
    /// Replaces `key`: gives the digest of an item's key from the item's text. May throw.
    std::function<digest(std::string_view item)> key_function = {};
    std::string message = {}; ///< Replaces the default message.
};

struct order_specifier {
    json_pointer by;
    bool descending = false;
    collation strings = {};
    std::string message = {}; ///< Replaces the default message.
};

struct array_rules {
    std::vector<node const*> prefix;
    node const* rest = nullptr;
    node const* unevaluated = nullptr;
    node const* contains = nullptr;
    bool contains_annotates = false;
    bool has_min_contains = false;
    count_bounds matches{.min = 1}; ///< Of `contains`.
    count_bounds size;
    std::vector<unique_rule> unique;
    std::vector<order_specifier> ordering;

    [[nodiscard]] node const* schema_of(std::uint64_t index) const {
        return index < prefix.size() ? prefix[index] : rest;
    }
    [[nodiscard]] bool has_keys() const { return !unique.empty() || !ordering.empty(); }
    [[nodiscard]] bool has_only_unique_items() const {
        return ordering.empty() && unique.size() == 1 && unique.front().word == keyword::unique_items;
    }
};

/// Any rule that judges a value by itself, or a container by its number of children. No shortcut supports
/// one, so it is the shortest way to a new keyword.
struct predicate_rule {
    keyword word;
    std::string expected; ///< What follows "must be" in the message.
    /// A container is a `scalar` with no text. Any thread may call it.
    std::function<bool(scalar const& value, std::uint64_t children)> allows;
};

/// OpenAPI's `discriminator`, which says whose errors to show, and never changes a verdict.
struct discriminator_rule {
    std::string property;
    role group = role::one;
    /// For each string that the member may hold: its branch, as an index into the node's edges.
    std::map<std::string, std::uint32_t, std::less<>> branches = {};
};

/// The rules of one subschema. `rules_in` in analysis.cpp names each member, so that none is overlooked.
struct node_rules {
    value_rules values;
    object_rules object;
    array_rules array;
    std::vector<edge> edges; ///< Sorted by role.
    std::vector<predicate_rule> predicates;
};

/// One subschema.
struct node : node_rules {
    std::string location; ///< Such as `#/properties/id`. Empty for rules that come from options.
    /// For the schema `false`: the keyword that holds it.
    std::optional<keyword> forbidden_by;
    std::string message;                     ///< Replaces the default messages of all its keywords.
    std::map<keyword, std::string> messages; ///< Replaces the default message of one keyword.
    std::vector<number_rule> huge_counts;    ///< Bounds too large for the rules, which hold `unbounded`.
    std::optional<discriminator_rule> discriminator;

    // What `analyse` works out of the node's own rules.
    rule_set rules;
    std::uint64_t rank = 0; ///< Orders the errors that several nodes find at once.
    safe_numbers own_safe;
    kind_set plain_kinds = kind::none;        ///< See events/plain_containers.hpp.
    bool is_plain_set = false;                ///< Only `uniqueItems` keeps arrays out of `plain_kinds`.
    std::map<keyword, std::string> summaries; ///< See summaries.hpp.

    // What `analyse` works out of the node's rules and of all that its edges lead to.
    kind_set possible_kinds = kind::any; ///< Values of other types fail.
    kind_set free_kinds = kind::none;    ///< All values of these types pass.
    std::uint64_t needed_bytes = 0;      ///< How much of a string it takes to judge it.
    std::uint64_t weight = 0;            ///< The nodes that a walk of the edges visits, repeats included.
    std::vector<annotator> annotators;   ///< If there is an `unevaluated*` rule. The node itself is one.
    std::shared_ptr<lazy_branch_tables> tables; ///< Set if there is `anyOf` or `oneOf`.

    /// The user's own message for the keyword, or nothing.
    [[nodiscard]] std::string_view message_for(keyword word) const {
        auto const found = messages.find(word);
        return found != messages.end() ? found->second : message;
    }
    [[nodiscard]] std::string_view summary_for(keyword word) const {
        auto const found = summaries.find(word);
        return found != summaries.end() ? found->second : std::string_view{};
    }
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
    hasher const* hashes = nullptr; ///< Made the digests in the nodes, so it must hash the data too.
    std::vector<std::shared_ptr<program const>> parts; ///< Other programs that the nodes point into.
    bool has_warnings = false;
    bool has_unasserted_formats = false; ///< Whether `assert_formats` would check any format.
};

inline constexpr std::array branch_roles{role::any, role::one};

constexpr keyword keyword_of(role group) {
    return group == role::any ? keyword::any_of : keyword::one_of;
}

/// The most branches of the group that may pass.
constexpr std::uint64_t max_passing(role group) {
    return group == role::one ? 1 : unbounded;
}

} // namespace sluice::detail
