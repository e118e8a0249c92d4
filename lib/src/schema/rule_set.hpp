#pragma once
// Rules fail closed. The event engine knows every rule. Anything else that passes a value is a shortcut, and
// declares the kinds of rule that it supports:
//
//     constexpr rule_set supported{rule_kind::type, rule_kind::required};
//     if (!schema.rules.is_within(supported, kind::object))
//         return verdict::unknown;
//
// So a new kind of rule is enforced on every path from the start, and shortcuts only make it faster.

#include <initializer_list>

#include "value/kind.hpp"

namespace sluice::detail {

enum class rule_kind : std::uint8_t {
    type,
    listed_values, ///< `enum` and `const`.
    number_bounds, ///< With `multipleOf`.
    string_length,
    pattern,
    format,
    properties,
    pattern_properties,
    additional_properties,
    unevaluated_properties,
    property_names,
    required,
    dependent_required,
    dependent_schemas,
    member_count,
    items, ///< With `prefixItems`.
    unevaluated_items,
    contains,
    item_count,
    unique_keys, ///< With `uniqueItems`.
    key_function,
    ordering,
    all_of,       ///< With references.
    alternatives, ///< `anyOf` and `oneOf`.
    negation,
    condition,
    predicate,
};

class rule_set {
public:
    constexpr rule_set() = default;
    constexpr rule_set(std::initializer_list<rule_kind> kinds) {
        for (rule_kind const one : kinds)
            add(one);
    }

    constexpr void add(rule_kind one, bool is_present = true) {
        bits_ |= static_cast<std::uint64_t>(is_present) << static_cast<unsigned>(one);
    }
    constexpr rule_set operator|(rule_set other) const {
        other.bits_ |= bits_;
        return other;
    }
    [[nodiscard]] constexpr bool has(rule_kind one) const { return has_any({one}); }
    [[nodiscard]] constexpr bool has_any(rule_set of) const { return (bits_ & of.bits_) != 0; }
    /// Whether all its rules that can apply to a value of those types are among the supported ones.
    [[nodiscard]] constexpr bool is_within(rule_set supported, kind_set types = kind::any) const;

private:
    std::uint64_t bits_ = 0;
};

// The rules that apply to one type only. A rule that is in none of these counts for every type.
inline constexpr rule_set rules_for_numbers{rule_kind::number_bounds};
inline constexpr rule_set rules_for_strings{rule_kind::string_length, rule_kind::pattern, rule_kind::format};
inline constexpr rule_set rules_for_objects =
    rule_set{rule_kind::properties, rule_kind::pattern_properties, rule_kind::additional_properties} |
    rule_set{rule_kind::unevaluated_properties, rule_kind::property_names, rule_kind::member_count} |
    rule_set{rule_kind::required, rule_kind::dependent_required, rule_kind::dependent_schemas};
inline constexpr rule_set rules_for_arrays{
    rule_kind::items,       rule_kind::unevaluated_items, rule_kind::contains, rule_kind::item_count,
    rule_kind::unique_keys, rule_kind::key_function,      rule_kind::ordering};

// Shortcuts declare what they support from the next two, and never from the four above, which grow.

/// The rules that `value_rules::broken_by` decides.
inline constexpr rule_set leaf_rules{rule_kind::type,          rule_kind::listed_values,
                                     rule_kind::number_bounds, rule_kind::string_length,
                                     rule_kind::pattern,       rule_kind::format};
/// The rules that `edge_verdicts` combines.
inline constexpr rule_set applicators{rule_kind::all_of, rule_kind::alternatives, rule_kind::negation,
                                      rule_kind::condition};

constexpr bool rule_set::is_within(rule_set supported, kind_set types) const {
    auto const unless = [&](kind_set type, rule_set rules) { return (types & type) == 0 ? rules.bits_ : 0; };
    return (bits_ & ~(supported.bits_ | unless(kind::number, rules_for_numbers) |
                      unless(kind::string, rules_for_strings) | unless(kind::object, rules_for_objects) |
                      unless(kind::array, rules_for_arrays))) == 0;
}

} // namespace sluice::detail
