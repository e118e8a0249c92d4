#pragma once
// The rules that judge one value alone. Both engines ask here.

#include <memory>
#include <optional>
#include <string>

#include "checks/keyword.hpp"
#include "checks/value_set.hpp"
#include "formats/format.hpp"
#include "patterns/pattern.hpp"

namespace sluice::detail {

/// One bit for each keyword up to `format`.
using rule_set = std::uint32_t;

constexpr rule_set bit_of(keyword word) {
    return rule_set{1} << static_cast<unsigned>(word);
}

/// Stands in place of the pattern's bit when the match ran away.
inline constexpr rule_set runaway_pattern = rule_set{1} << 31U;

constexpr verdict verdict_on(rule_set broken) {
    return broken == runaway_pattern ? verdict::unknown : verdict_of(broken == 0);
}

/// A bound or a divisor.
struct number_rule {
    keyword word;
    decimal value;
    std::string spelling;

    [[nodiscard]] bool allows(decimal const& number) const;
};

struct set_rule {
    keyword word;
    value_set values;
};

/// A range of integers. It is narrowed until everything from `lowest` to `highest`, fractions too, is
/// allowed.
struct safe_range {
    static constexpr std::int64_t widest = 9'000'000'000'000'000'000;
    std::int64_t lowest = -widest;
    std::int64_t highest = widest;

    /// `rule` is a bound.
    void narrow(number_rule const& rule);
};

struct value_rules {
    kind_set kinds = kind::any;
    std::vector<number_rule> numbers;
    std::vector<set_rule> sets;
    std::uint64_t min_length = 0;
    std::uint64_t max_length = unbounded;
    std::shared_ptr<pattern const> regex;
    string_format const* format = nullptr;

    [[nodiscard]] rule_set broken_by(scalar const& value) const {
        rule_set broken = (kinds & value.kind) == 0 ? bit_of(keyword::type) : 0;
        if (value.kind == kind::string)
            broken |= broken_by_string(value);
        else if (value.number != nullptr)
            for (number_rule const& rule : numbers)
                broken |= rule.allows(*value.number) ? 0 : bit_of(rule.word);
        for (set_rule const& rule : sets)
            broken |= rule.values.contains(value) ? 0 : bit_of(rule.word);
        return broken;
    }

    /// The types that `type`, `enum` and `const` leave.
    [[nodiscard]] kind_set possible_kinds() const;
    /// The types of which these rules allow every value.
    [[nodiscard]] kind_set free_kinds() const;
    /// How many leading bytes of a string it takes to judge it.
    [[nodiscard]] std::uint64_t needed_bytes() const;

private:
    [[nodiscard]] rule_set broken_by_string(scalar const& value) const;
};

/// In code points.
std::uint64_t length_of(scalar const& string);

} // namespace sluice::detail
