#include "lane/shape.hpp"

#include "schema/queries.hpp"
#include "syntax/number.hpp"

namespace sluice::detail {
namespace {

/// A longer list is not judged ahead of the data.
constexpr std::size_t most_judged_strings = 1024;

decimal power_of_ten(std::int64_t exponent) {
    return {powers_of_ten[head_digits - 1], exponent + 1, false, {}};
}

decimal decimal_from(std::int64_t number) {
    return decimal::parse(std::to_string(number));
}

/// The integer parts with which all decimals of that sign keep the bounds.
safe_range safe_whole_parts(std::span<number_rule const* const> rules, bool is_negative) {
    safe_range parts{0, safe_range::widest};
    for (number_rule const* rule : rules) {
        if (rule->word == keyword::multiple_of)
            continue;
        auto const size = static_cast<std::int64_t>(
            rule->value.negative != is_negative
                ? 0
                : std::min<std::uint64_t>(rule->value.whole_part().value_or(unbounded), safe_range::widest));
        bool const is_lower_bound =
            rule->word == keyword::minimum || rule->word == keyword::exclusive_minimum;
        if (is_lower_bound == is_negative)
            parts.narrow({.highest = size - 1});
        else
            parts.narrow({.lowest = size + (rule->allows(decimal_from(is_negative ? -size : size)) ? 0 : 1)});
    }
    parts.narrow({.highest = safe_range::widest - 1});
    return parts;
}

/// The keys of all numbers whose integer part is in `parts`, or of fewer where a key lacks digits to tell.
size_range keys_of(safe_range parts) {
    if (parts.lowest > parts.highest)
        return {};
    constexpr std::size_t digits_in_key = 7;
    std::string const least = std::to_string(parts.lowest);
    std::string const most = std::to_string(parts.highest);
    return size_range::between(digits_key((least + std::string(8, '\0')).data(), least.size()) +
                                   (least.size() > digits_in_key ? 1 : 0),
                               digits_key((most + std::string(8, '\xFF')).data(), most.size()) -
                                   (most.size() > digits_in_key ? 1 : 0));
}

void fill_digit_keys(shape& out, std::span<number_rule const* const> rules, bool has_decimals) {
    for (std::size_t form = 0; form < out.free_digits.size(); ++form) {
        bool const is_negative = form >= 2;
        safe_range const of_form = form % 2 == 1 ? safe_range{0, 0} : safe_range{.lowest = 1};
        safe_range integers =
            is_negative ? safe_range{-out.integers.highest, -out.integers.lowest} : out.integers;
        safe_range decimals = has_decimals ? safe_whole_parts(rules, is_negative) : safe_range::none();
        integers.narrow(of_form);
        decimals.narrow(of_form);
        out.free_digits[form] = {keys_of(integers), keys_of(decimals)};
    }
}

/// For one `multipleOf` that is an integer, beside any bounds.
void fill_multiples(shape& out, std::span<number_rule const* const> rules) {
    safe_range range;
    for (number_rule const* rule : rules) {
        if (rule->word != keyword::multiple_of)
            range.narrow(rule->safe_integers());
        else if (out.divisor == 1 && rule->value.is_integer() && rule->value.whole_part())
            out.divisor = *rule->value.whole_part();
        else
            return;
    }
    out.multiples = range;
}

void list_numbers(shape& out, value_set const& listed) {
    std::vector<std::string> passing;
    for (std::string const& spelling : listed.spellings()) {
        if (spelling.size() > word_set::longest || number_size(spelling) != spelling.size())
            continue;
        decimal const value = decimal::parse(spelling);
        if (judge_all(out, scalar::of_number(spelling, value)) == verdict::passed)
            passing.push_back(spelling);
    }
    out.short_numbers = std::make_unique<word_set>(passing);
}

safe_range possible_integers(value_rules const& rules) {
    safe_range range;
    for (number_rule const& rule : rules.numbers)
        if (rule.word != keyword::multiple_of)
            range.narrow(rule.safe_integers());
    for (set_rule const& rule : rules.sets) {
        std::vector<decimal> const& sorted = rule.values.numbers();
        if (sorted.empty())
            return safe_range::none();
        range.narrow(number_rule{keyword::minimum, sorted.front(), {}}.safe_integers());
        range.narrow(number_rule{keyword::maximum, sorted.back(), {}}.safe_integers());
    }
    return range;
}

void fill_numbers(shape& out) {
    flat_schema const flat{out.nodes, kind::number};
    if (flat.is_impossible)
        out.possible_integers = safe_range::none();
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
        out.possible_integers.narrow(possible_integers(schema->values));
        kinds &= schema->values.sets.empty() ? schema->values.kinds : kind::none;
        if (!schema->values.sets.empty() && !out.short_numbers)
            list_numbers(out, schema->values.sets.front().values);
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
    fill_digit_keys(out, rules, kinds == kind::number);
    if ((kinds & kind::plain_integer) != 0)
        fill_multiples(out, rules);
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
    static std::atomic<std::uint64_t> next_id{1};
    out.id = next_id++;
    fill_numbers(out);
    fill_strings(out);
    for (scalar const literal :
         {scalar{kind::boolean, "false"}, {kind::null, "null"}, {kind::boolean, "true"}})
        out.literals[literal_number(literal.text.front())] = judge_all(out, literal);
    if (out.lengths.least == unbounded)
        return;
    if (out.regex == nullptr) {
        if (out.allowed_strings == nullptr || out.format != nullptr)
            return;
        out.test = string_test::list;
        if (std::ranges::all_of(out.allowed_strings->names(),
                                [](std::string const& text) { return text.size() <= word_set::longest; })) {
            out.short_strings = std::make_unique<word_set>(out.allowed_strings->names());
            out.test = string_test::short_list;
        }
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
