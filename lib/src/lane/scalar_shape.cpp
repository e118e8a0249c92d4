#include "lane/shape.hpp"

#include "schema/queries.hpp"

namespace sluice::detail {
namespace {

/// A longer list is not judged ahead of the data.
constexpr std::size_t most_judged_strings = 1024;

decimal power_of_ten(std::int64_t exponent, bool is_negative = false) {
    return {powers_of_ten[head_digits - 1], exponent + 1, is_negative, {}};
}

/// Whether all numbers of that sign pass whose size is from `nearest` up to, but not including, `beyond`.
bool allows_all(number_rule const& rule, decimal const& nearest, decimal const& beyond) {
    bool const is_lower_bound = rule.word == keyword::minimum || rule.word == keyword::exclusive_minimum;
    if (rule.word == keyword::multiple_of)
        return true;
    if (is_lower_bound != beyond.negative)
        return rule.allows(nearest);
    return is_lower_bound ? rule.value <= beyond : rule.value >= beyond;
}

void fill_digit_counts(shape& out, std::span<number_rule const* const> rules, bool has_decimals) {
    for (std::size_t form = 0; form < out.free_digits.size(); ++form) {
        bool const is_negative = form >= 2;
        bool const is_zero = form % 2 == 1;
        for (int count = 1; count <= (is_zero ? 1 : head_digits - 1); ++count) {
            decimal const nearest = is_zero ? decimal{} : power_of_ten(count - 1, is_negative);
            decimal const beyond = power_of_ten(is_zero ? 0 : count, is_negative);
            if (std::ranges::all_of(
                    rules, [&](number_rule const* rule) { return allows_all(*rule, nearest, beyond); }))
                out.free_digits[form].decimals |= has_decimals ? std::uint64_t{1} << count : 0;
            if (out.integers.holds(is_zero ? 0 : powers_of_ten[count - 1], is_negative, false) &&
                out.integers.holds(is_zero ? 0 : powers_of_ten[count] - 1, is_negative, false))
                out.free_digits[form].integers |= std::uint64_t{1} << count;
        }
    }
}

void fill_numbers(shape& out) {
    flat_schema const flat{out.nodes, kind::number};
    if (flat.is_impossible || !flat.conditions.empty())
        return;
    constexpr std::uint32_t longest_fraction = 30;
    out.integers = out.decimals = {};
    out.most_fraction_digits = longest_fraction;
    out.number_rules.emplace();
    kind_set kinds = kind::number;
    std::vector<number_rule const*> rules;
    for (node const* schema : flat.nodes) {
        out.integers.narrow(schema->own_safe.integers);
        out.decimals.narrow(schema->own_safe.decimals);
        kinds &= schema->values.sets.empty() ? schema->values.kinds : kind::none;
        if (without(kind::number, schema->values.free_kinds()) != 0)
            out.number_rules->push_back(&schema->values);
        for (number_rule const& rule : schema->values.numbers) {
            rules.push_back(&rule);
            while (rule.word == keyword::multiple_of && out.most_fraction_digits != 0 &&
                   !rule.allows(power_of_ten(-std::int64_t{out.most_fraction_digits})))
                --out.most_fraction_digits;
        }
    }
    out.frees_numbers = out.number_rules->empty();
    fill_digit_counts(out, rules, kinds == kind::number);
}

/// Adds lists that together have every string that passes. False if there are none such.
bool collect_string_lists(node const& schema, std::vector<name_index const*>& lists) {
    if ((schema.possible_kinds & kind::string) == 0)
        return true;
    if (!schema.values.sets.empty()) {
        lists.push_back(&schema.values.sets.front().values.strings());
        return true;
    }
    auto const collects = [&](edge const& next) { return collect_string_lists(*next.target, lists); };
    return schema.is_light() && (std::ranges::any_of(schema.edges_as(role::all), collects) ||
                                 std::ranges::any_of(branch_roles, [&](role group) {
                                     return !schema.edges_as(group).empty() &&
                                            std::ranges::all_of(schema.edges_as(group), collects);
                                 }));
}

/// If only a few strings can pass, one lookup stands for all rules.
bool list_strings(shape& out) {
    std::vector<name_index const*> lists;
    if (std::ranges::none_of(out.nodes,
                             [&](node const* schema) { return collect_string_lists(*schema, lists); }))
        return false;
    auto listed = std::make_unique<name_index>();
    std::size_t judged = 0;
    for (name_index const* list : lists) {
        if ((judged += list->size()) > most_judged_strings)
            return false;
        for (std::string const& text : list->names()) {
            verdict const found = judge_all(out, scalar::of_string(text));
            if (found == verdict::unknown)
                return false;
            if (found == verdict::passed)
                listed->add(text);
        }
    }
    if (listed->size() != 0) {
        out.own_strings = std::move(listed);
        out.allowed_strings = out.own_strings.get();
        out.regex = nullptr;
        out.format = nullptr;
        out.lengths = size_range::between(0, unbounded);
    }
    return true;
}

void fill_strings(shape& out) {
    flat_schema const flat{out.nodes, kind::string};
    if (flat.is_impossible)
        return;
    bool is_quick = flat.conditions.empty();
    auto const keep_sole = [&](auto const*& kept, auto const* next) {
        is_quick = is_quick && (kept == nullptr || next == nullptr || kept == next);
        kept = next != nullptr ? next : kept;
    };
    std::uint64_t least = 0;
    std::uint64_t most = unbounded;
    for (node const* schema : flat.nodes) {
        value_rules const& rules = schema->values;
        least = std::max(least, rules.min_length);
        most = std::min(most, rules.max_length);
        keep_sole(out.regex, rules.regex.get());
        keep_sole(out.format, rules.format);
        for (set_rule const& rule : rules.sets)
            keep_sole(out.allowed_strings, &rule.values.strings());
    }
    bool const has_more_than_list =
        out.allowed_strings != nullptr && (out.regex != nullptr || out.format != nullptr);
    if (((!is_quick || has_more_than_list) && list_strings(out)) || !is_quick)
        return;
    out.lengths = size_range::between(least, most);
    if (out.allowed_strings == nullptr && out.format == nullptr && out.regex == nullptr)
        out.free_sizes = out.lengths;
}

} // namespace

verdict judge_all(shape const& wanted, scalar const& value) {
    verdict found = wanted.is_undecided ? verdict::unknown : verdict::passed;
    for (node const* schema : wanted.nodes)
        found = both(found, judge(*schema, value));
    return found;
}

void fill_scalars(shape& out) {
    fill_numbers(out);
    fill_strings(out);
    for (scalar const literal :
         {scalar{kind::boolean, "false"}, {kind::null, "null"}, {kind::boolean, "true"}})
        out.literals[literal_number(literal.text.front())] = judge_all(out, literal);
    if (out.lengths.least == unbounded)
        return;
    if (out.regex == nullptr) {
        out.test = out.allowed_strings != nullptr && out.format == nullptr ? string_test::list
                                                                           : string_test::several;
        return;
    }
    out.shortcuts = &out.regex->shortcuts();
    if (out.allowed_strings != nullptr || out.format != nullptr)
        return;
    out.test = out.shortcuts->ranges              ? string_test::ranges
               : out.shortcuts->longest_text != 0 ? string_test::spacing
                                                  : string_test::automaton;
    if (out.shortcuts->spaces == spacing::anywhere)
        out.free_sizes =
            size_range::between(std::max<std::uint64_t>(out.lengths.least, 1),
                                std::min(out.lengths.least + out.lengths.span, out.shortcuts->longest_text));
}

} // namespace sluice::detail
