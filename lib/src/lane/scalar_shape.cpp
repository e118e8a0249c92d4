#include "lane/scalar_shape.hpp"

#include "lane/scan.hpp"
#include "syntax/number.hpp"

namespace sluice::detail {
namespace {

/// The integer parts with which all decimals of that sign keep the bounds.
safe_range safe_whole_parts(std::span<number_rule const* const> rules, bool is_negative) {
    safe_range parts{0, safe_range::widest - 1};
    for (number_rule const* rule : rules) {
        if (rule->word == keyword::multiple_of)
            continue;
        std::uint64_t const whole =
            rule->value.negative != is_negative ? 0 : rule->value.whole_part().value_or(unbounded);
        auto const size = static_cast<std::int64_t>(std::min<std::uint64_t>(whole, safe_range::widest));
        bool const is_lower_bound =
            rule->word == keyword::minimum || rule->word == keyword::exclusive_minimum;
        std::string const lexeme = std::to_string(is_negative ? -size : size);
        if (is_lower_bound == is_negative)
            parts.narrow({.highest = size - 1});
        else
            parts.narrow({.lowest = rule->allows(decimal::parse(lexeme)) ? size : size + 1});
    }
    return parts;
}

/// The keys of all numbers whose integer part is in `parts`, or of fewer where a key lacks digits to tell.
size_range keys_of(safe_range parts) {
    if (parts.lowest > parts.highest)
        return {};
    constexpr std::size_t digits_in_key = 7;
    std::string const min = std::to_string(parts.lowest);
    std::string const max = std::to_string(parts.highest);
    return size_range::between(
        digits_key((min + std::string(8, '\0')).data(), min.size()) + (min.size() > digits_in_key ? 1 : 0),
        digits_key((max + std::string(8, '\xFF')).data(), max.size()) - (max.size() > digits_in_key ? 1 : 0));
}

void fill_digit_keys(number_shape& out, std::span<number_rule const* const> rules, safe_range safe_integers,
                     bool has_decimals) {
    for (std::size_t form = 0; form < out.always_valid.size(); ++form) {
        bool const is_negative = form >= 2;
        safe_range const of_form = form % 2 == 1 ? safe_range{0, 0} : safe_range{.lowest = 1};
        safe_range integers =
            is_negative ? safe_range{-safe_integers.highest, -safe_integers.lowest} : safe_integers;
        safe_range decimals = has_decimals ? safe_whole_parts(rules, is_negative) : safe_range::none();
        integers.narrow(of_form);
        decimals.narrow(of_form);
        out.always_valid[form] = {keys_of(integers), keys_of(decimals)};
    }
}

/// For one `multipleOf` that is an integer, beside any bounds.
void fill_multiples(number_shape& out, std::span<number_rule const* const> rules) {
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

bool passes_all(std::span<node const* const> nodes, scalar const& value) {
    return std::ranges::all_of(nodes,
                               [&](node const* schema) { return judge(*schema, value) == verdict::passed; });
}

void list_numbers(number_shape& out, value_set const& listed, std::span<node const* const> nodes) {
    std::vector<std::string> passing;
    out.lists_all_integers = true;
    for (std::string const& lexeme : listed.display_texts()) {
        bool const is_short = lexeme.size() <= word_set::max_size && number_size(lexeme) == lexeme.size();
        if ((kinds_starting_with(lexeme.front()) & kind::number) != 0 &&
            !(is_short && std::ranges::all_of(lexeme, is_digit)))
            out.lists_all_integers = false;
        if (is_short && passes_all(nodes, parsed_scalar{lexeme}.content))
            passing.push_back(lexeme);
    }
    out.listed = std::make_unique<word_set>(passing);
    out.lists_all_integers = out.lists_all_integers && !out.listed->has_lost_any();
}

bool are_mostly_short(std::span<std::string const> texts) {
    auto const is_short = [](std::string const& text) { return text.size() <= word_set::max_size; };
    return 2 * static_cast<std::size_t>(std::ranges::count_if(texts, is_short)) > texts.size();
}

/// The strings that are listed in the nodes or their branches, and pass. None if they are too many to judge.
std::vector<std::string> list_strings(std::span<node const* const> nodes, bool only_if_mostly_short) {
    constexpr std::size_t max_judgements = 1U << 18U;
    std::vector<node const*> const reached = reached_in_place(nodes, role::one);
    std::vector<std::string> listed;
    for (node const* schema : reached)
        for (set_rule const& rule : schema->values.sets)
            std::ranges::copy(rule.values.strings().names(), std::back_inserter(listed));
    if (listed.size() * reached.size() > max_judgements ||
        (only_if_mostly_short && !are_mostly_short(listed)))
        return {};
    std::erase_if(listed,
                  [&](std::string const& text) { return !passes_all(nodes, scalar::of_string(text)); });
    return listed;
}

} // namespace

number_shape::number_shape(std::span<node const* const> nodes) {
    flat_schema const flat{nodes, kind::number};
    if (flat.is_impossible || !flat.is_supported || !flat.conditions.empty())
        return;
    max_fraction_digits = 30;
    safe_range integers;
    kind_set kinds = kind::number;
    std::vector<number_rule const*> rules;
    for (node const* schema : flat.nodes) {
        integers.narrow(schema->own_safe.integers);
        kinds &= schema->values.sets.empty() ? schema->values.kinds : kind::none;
        if (!schema->values.sets.empty() && !listed)
            list_numbers(*this, schema->values.sets.front().values, nodes);
        for (number_rule const& rule : schema->values.numbers) {
            rules.push_back(&rule);
            while (rule.word == keyword::multiple_of && max_fraction_digits != 0 &&
                   !rule.allows(decimal::parse("1e-" + std::to_string(max_fraction_digits))))
                --max_fraction_digits;
        }
    }
    fill_digit_keys(*this, rules, integers, kinds == kind::number);
    if ((kinds & kind::plain_integer) != 0)
        fill_multiples(*this, rules);
}

string_shape::string_shape(std::span<node const* const> nodes) {
    flat_schema const flat{nodes, kind::string};
    bool is_quick = !flat.is_impossible && flat.is_supported && flat.conditions.empty();
    auto const keep_sole = [&](auto const*& kept, auto const* next) {
        is_quick = is_quick && (kept == nullptr || next == nullptr || kept == next);
        kept = next != nullptr ? next : kept;
    };
    count_bounds length;
    for (node const* schema : flat.nodes) {
        length.narrow(schema->values.length);
        keep_sole(regex, schema->values.regex.get());
        keep_sole(format, schema->values.format);
        for (set_rule const& rule : schema->values.sets)
            keep_sole(list, &rule.values.strings());
    }
    std::vector<std::string> const listed = list_strings(nodes, is_quick);
    if (are_mostly_short(listed)) {
        short_list = std::make_unique<word_set>(listed);
        test = string_test::short_list;
    }
    if (is_quick)
        lengths = size_range::between(length.min, length.max);
    else
        std::ranges::for_each(listed, [&](std::string const& text) { passing.add(text); });
    if (!is_quick || format != nullptr || list != nullptr || short_list)
        return;
    if (regex != nullptr) {
        shortcuts = &regex->shortcuts();
        test = shortcuts->ranges               ? string_test::ranges
               : shortcuts->max_text_size != 0 ? string_test::spacing
                                               : string_test::none;
        length.narrow({1, shortcuts->spaces == spacing::anywhere ? shortcuts->max_text_size : 0});
    }
    always_valid_lengths = size_range::between(length.min, length.max);
}

[[gnu::flatten, gnu::noinline]] walked match_pattern(string_shape const& quick, std::string_view text,
                                                     char const* end) {
    return walked::of(quick.regex != nullptr ? quick.regex->finds(text) : verdict::passed, end);
}

[[gnu::noinline]] walked match_format(string_shape const& quick, std::string_view text, char const* end) {
    if (quick.format != nullptr && !quick.format->matches(text))
        return {end, walk_status::failed};
    if (quick.regex == nullptr)
        return walked::pass(end);
    return match_pattern(quick, text, end);
}

[[gnu::noinline]] walked match_string(string_shape const& quick, std::string_view text, char const* end) {
    if (quick.list != nullptr && quick.list->find_padded(text) == name_index::absent)
        return {end, walk_status::failed};
    if (quick.format == nullptr && quick.regex == nullptr)
        return walked::pass(end);
    return match_format(quick, text, end);
}

walked judge_string(shape const& wanted, std::string_view text, char const* end) {
    bool const is_known = wanted.strings.passing.find(text) != name_index::absent;
    return is_known ? walked::pass(end) : walked::of(judge_all(wanted, scalar::of_string(text)), end);
}

} // namespace sluice::detail
