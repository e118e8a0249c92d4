#include "report/messages.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t most_listed = 8;
constexpr std::size_t longest_shown_pattern = 120;
constexpr std::size_t longest_wish = 200;

/// `a`, `a or b`, `a, b or c`; a long list is cut.
std::string listed(std::vector<std::string> const& options) {
    std::string text;
    text.reserve(options.size() > 1 ? 16 * most_listed : 0);
    for (std::size_t i = 0; i < options.size() && i < most_listed; ++i)
        text.append(i == 0 ? "" : i + 1 == options.size() ? " or " : ", ").append(options[i]);
    if (options.size() > most_listed)
        text.append(" or ").append(std::to_string(options.size() - most_listed)).append(" more");
    return text;
}

std::string list_types(kind_set kinds) {
    std::vector<std::string> names;
    for (type_name const& type : type_names) {
        if ((kinds & (type.kinds == kind::number ? kind::fraction : type.kinds)) != 0) {
            names.emplace_back(type.name);
            kinds = without(kinds, type.kinds);
        }
    }
    return names.empty() ? "nothing" : listed(names);
}

std::string const& type_names_of(kind_set kinds) {
    static auto const lists = [] {
        std::array<std::string, kind::any + 1> made;
        for (std::size_t i = 0; i < made.size(); ++i)
            made[i] = list_types(static_cast<kind_set>(i));
        return made;
    }();
    return lists[kinds];
}

std::string match_for(pattern const& regex) {
    return "a match for " + in_quotes(regex.source(), longest_shown_pattern);
}

violation phrased(keyword word, std::string_view verb, std::string expected, std::string got) {
    std::string message;
    message.reserve(verb.size() + expected.size() + got.size() + 8);
    message.append(verb).append(" ").append(expected);
    if (!got.empty())
        message.append(", got ").append(got);
    return {word, std::move(message), std::move(expected), std::move(got)};
}

std::string_view relation_of(keyword word) {
    switch (word) {
    case keyword::exclusive_minimum: return "greater than ";
    case keyword::exclusive_maximum: return "less than ";
    case keyword::multiple_of: return "a multiple of ";
    case keyword::maximum:
    case keyword::max_length:
    case keyword::max_items:
    case keyword::max_contains:
    case keyword::max_properties: return "at most ";
    default: return "at least ";
    }
}

violation count_complaint(keyword word, std::string_view bound, std::string got) {
    auto const [verb, noun] = word <= keyword::max_length       ? std::pair{"string must have", "character"}
                              : word <= keyword::max_properties ? std::pair{"object must have", "member"}
                              : word <= keyword::max_contains
                                  ? std::pair{"array must contain", "matching item"}
                                  : std::pair{"array must have", "item"};
    return phrased(word, verb,
                   fmt::format("{}{} {}{}", relation_of(word), bound, noun, bound == "1" ? "" : "s"),
                   std::move(got));
}

/// A bound that no count can reach is shown as the schema spells it.
void restore_huge_count(violation& found, node const& schema) {
    auto const rule = std::ranges::find(schema.huge_counts, found.word, &number_rule::word);
    if (rule != schema.huge_counts.end())
        found = count_complaint(found.word, shortened(rule->spelling), std::move(found.got));
}

violation bad_format(string_format const& format, scalar const& value) {
    violation found =
        phrased(keyword::format, "must be", "a valid " + std::string{format.name}, spelling_of(value));
    if (std::string const why = format.explain != nullptr ? format.explain(value.text) : ""; !why.empty())
        found.message.append(": ").append(why);
    return found;
}

violation forbidden(keyword holder, scalar const& value) {
    std::string_view const message =
        holder >= keyword::properties && holder <= keyword::unevaluated_properties
            ? "this member is not allowed"
        : holder >= keyword::items && holder <= keyword::unevaluated_items
            ? "no item is allowed at this index"
            : "no value is allowed here";
    return {holder, std::string{message}, "nothing", spelling_of(value)};
}

std::string_view duplicate_opening(std::string_view keyword_name) {
    return keyword_name == name_of(keyword::unique_items) ? "duplicate value at indices ["
                                                          : "duplicate key at indices [";
}

std::string sort_key_name(order_specifier const& specifier) {
    return specifier.by.text.empty() ? "" : " by " + in_quotes(specifier.by.text);
}

} // namespace

void describe(error& out, violation const& found, node const& schema) {
    overwrite(out.code, code_of(found.word));
    overwrite(out.keyword, name_of(found.word));
    if (!schema.location.empty()) {
        std::size_t const step = schema.forbidden_by ? 0 : 1 + out.keyword.size();
        out.schema_location.resize(schema.location.size() + step);
        char* const end = out.schema_location.data() +
                          schema.location.copy(out.schema_location.data(), schema.location.size());
        if (step != 0) {
            *end = '/';
            out.keyword.copy(end + 1, step - 1);
        }
    }
    std::optional<violation> restored;
    if (!schema.huge_counts.empty())
        restore_huge_count(restored.emplace(found), schema);
    violation const& words = restored ? *restored : found;
    auto const own = words.has_own_words ? schema.messages.end() : schema.messages.find(words.word);
    overwrite(out.message, own != schema.messages.end() ? own->second : words.message);
    overwrite(out.expected, words.expected);
    overwrite(out.got, words.got);
    out.indices = words.indices;
}

std::string spelling_of(scalar const& value) {
    if ((value.kind & kind::container) != 0)
        return std::string{type_name_of(value.kind)};
    return value.kind == kind::string ? in_quotes(value.text) : shortened(value.text);
}

std::string_view type_name_of(kind_set one) {
    return std::ranges::find_if(type_names, [&](type_name const& type) { return (type.kinds & one) != 0; })
        ->name;
}

violation broken_value_rule(node const& schema, keyword word, scalar const& value) {
    value_rules const& rules = schema.values;
    switch (word) {
    case keyword::type:
        if (schema.forbidden_by)
            return forbidden(*schema.forbidden_by, value);
        return phrased(word, "expected", type_names_of(rules.kinds), std::string{type_name_of(value.kind)});
    case keyword::any_of:
    case keyword::one_of:
        if (kind_set const possible = std::ranges::find(rules.sets, word, &set_rule::word)->values.kinds();
            (possible & value.kind) == 0)
            return no_branch_has_type(word, possible, value.kind);
        [[fallthrough]];
    case keyword::enumeration:
    case keyword::constant: {
        auto const& values = std::ranges::find(rules.sets, word, &set_rule::word)->values.spellings();
        return phrased(word, "must be", values.empty() ? "in an empty list" : listed(values),
                       spelling_of(value));
    }
    case keyword::min_length: {
        violation found = bad_count(word, rules.min_length, length_of(value));
        restore_huge_count(found, schema);
        return found;
    }
    case keyword::max_length: return bad_count(word, rules.max_length, length_of(value));
    case keyword::pattern: return phrased(word, "must be", match_for(*rules.regex), spelling_of(value));
    case keyword::format: return bad_format(*rules.format, value);
    default: break;
    }
    std::string const& bound = std::ranges::find(rules.numbers, word, &number_rule::word)->spelling;
    return phrased(word, "must be", std::string{relation_of(word)} + shortened(bound), spelling_of(value));
}

violation runaway(std::string_view text) {
    return {.word = keyword::pattern,
            .message =
                "matching the pattern takes too long on " + in_quotes(text) + ", so there is no verdict",
            .got = in_quotes(text),
            .has_own_words = true};
}

violation missing_member(object_rules const& rules, std::uint32_t number) {
    std::string const member = "member " + in_quotes(rules.names[number]);
    auto const own = rules.missing_messages.find(number);
    return {keyword::required,
            own != rules.missing_messages.end() ? own->second : "missing required " + member, member,
            "nothing"};
}

violation missing_dependency(keyword word, std::string_view trigger, std::string_view needed) {
    return {word, fmt::format("missing member {}, which {} requires", in_quotes(needed), in_quotes(trigger)),
            "member " + in_quotes(needed), "nothing"};
}

violation bad_member_name(std::string_view name, std::string_view cause) {
    return {keyword::property_names, fmt::format("this member's name is not allowed: {}", cause),
            "another name", in_quotes(name)};
}

violation bad_count(keyword word, std::uint64_t bound, std::optional<std::uint64_t> got) {
    violation found = count_complaint(word, std::to_string(bound), got ? std::to_string(*got) : "");
    if (!got)
        found.got = fmt::format("more than {}", bound);
    return found;
}

void add_final_count(error& fault, std::uint64_t count) {
    fault.got = std::to_string(count);
    if (fault.message == "array must have " + fault.expected)
        fault.message += ", got " + fault.got;
}

violation duplicate(unique_rule const& rule, std::uint64_t first, std::uint64_t repeat) {
    violation found{rule.word,       rule.message,          "unique items", "a duplicate",
                    {first, repeat}, !rule.message.empty(), &rule};
    if (rule.message.empty()) {
        std::array<char, 80> text{};
        char const* const end = fmt::format_to(text.data(), FMT_COMPILE("{}{}, {}]"),
                                               duplicate_opening(name_of(rule.word)), first, repeat);
        found.message = text_between(text.data(), end);
    }
    return found;
}

void restate_duplicate(error& fault) {
    std::string_view const opening = duplicate_opening(fault.keyword);
    if (fault.message.starts_with(opening))
        fault.message.replace(opening.size(), fault.message.find(']') - opening.size(),
                              fmt::format("{}", fmt::join(fault.indices, ", ")));
}

violation key_function_failed(std::string_view cause) {
    return {.word = keyword::unique_by,
            .message = "cannot take the item's key: " + shortened(cause, 4 * readable_size),
            .expected = "an item with a key",
            .has_own_words = true};
}

violation unusable_sort_key(order_specifier const& specifier, std::string_view wanted, kind_set got) {
    violation found =
        phrased(keyword::ordering, "cannot order the item" + sort_key_name(specifier) + ": expected",
                std::string{wanted}, std::string{got == kind::none ? "nothing" : type_name_of(got)});
    if (!specifier.message.empty())
        found.message = specifier.message;
    return found;
}

violation out_of_order(order_specifier const& specifier, std::string earlier, std::string later) {
    return {keyword::ordering,
            !specifier.message.empty() ? specifier.message
                                       : fmt::format("items must be in {} order{}, got {} after {}",
                                                     specifier.descending ? "descending" : "ascending",
                                                     sort_key_name(specifier), later, earlier),
            (specifier.descending ? "at most " : "at least ") + std::move(earlier), std::move(later)};
}

violation no_branch_has_type(keyword group, kind_set possible, kind_set got) {
    return phrased(group, "expected", type_names_of(possible), std::string{type_name_of(got)});
}

tag_complaint::tag_complaint(branch_table const& table, branch_choice const& choice,
                             tag_reading const& reading)
    : source{&table.owner()} {
    if (choice.missing_tag) {
        requirement const broken = table.broken_requirement(choice, reading);
        source = broken.source;
        path = std::span{table.tags()[*choice.missing_tag].path}.first(reading.depth);
        words_ = missing_member(source->object, broken.name);
        return;
    }
    tag const& refused = table.tags()[*choice.refused_tag];
    name_index options;
    for (std::uint32_t const branch : choice.blamed) {
        for (node const* listing : refused.listings[branch]) {
            for (set_rule const& rule : listing->values.sets)
                for (std::string const& option : rule.values.spellings())
                    options.add(option);
            if (listing->values.sets.empty())
                options.add(match_for(*listing->values.regex));
        }
    }
    if (refused.is_discriminator && options.size() == 0)
        for (auto const& [value, branch] : table.owner().discriminator->branches)
            options.add(in_quotes(value));
    path = refused.path;
    words_ = {keyword_of(table.group()), {}, listed(options.names())};
}

violation tag_complaint::words(std::string got) const {
    return words_.word == keyword::required
               ? words_
               : phrased(words_.word, "must be", words_.expected, std::move(got));
}

std::optional<violation> no_branch_allows(keyword group, std::span<error const* const> faults) {
    std::string_view const types = code_of(keyword::type);
    name_index options;
    error const* of_value = nullptr;
    for (error const* found : faults) {
        if (!found->message.starts_with(found->code == types ? "expected " : "must be "))
            return std::nullopt;
        options.add(found->expected);
        of_value = found->code != types ? found : of_value;
    }
    return phrased(group, of_value != nullptr ? "must be" : "expected", listed(options.names()),
                   (of_value != nullptr ? of_value : faults.front())->got);
}

violation no_branch_matches(keyword group, std::size_t branches, std::span<std::string const> wishes) {
    std::string message = fmt::format("matches none of the {} alternatives", branches);
    for (std::size_t i = 0; i < wishes.size() && i < most_listed; ++i)
        message.append(i == 0 ? ": " : "; or ").append(shortened(wishes[i], longest_wish));
    if (wishes.size() > most_listed)
        message += fmt::format("; or {} more", wishes.size() - most_listed);
    return {group, std::move(message), "a match for an alternative", "no match"};
}

violation several_branches_match(std::vector<std::size_t> const& branches) {
    return {keyword::one_of,
            fmt::format("must match exactly one alternative, but matches those at indices [{}]",
                        fmt::join(branches, ", ")),
            "exactly one match", fmt::format("{} matches", branches.size())};
}

violation matches_negation() {
    return {keyword::negation, "must not match the schema under \"not\"", "no match", "a match"};
}

} // namespace sluice::detail
