#include "report/wording.hpp"

#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

/// A scalar as JSON, from the byte `start` on and cut to a readable length. A container by its type.
std::string display_text(scalar const& value, std::size_t start = 0) {
    if ((value.kind & kind::container) != 0)
        return std::string{type_name_of(value.kind)};
    std::string const rest = start == 0 ? "" : "…" + std::string{value.text.substr(start, readable_size)};
    std::string_view const text = start == 0 ? value.text : rest;
    return value.kind == kind::string ? in_quotes(text) : shortened(text);
}

/// From where to show two values, so that the first byte at which they differ is not cut off.
std::size_t start_near_difference(std::string_view one, std::string_view other) {
    auto start = static_cast<std::size_t>(std::ranges::mismatch(one, other).in1 - one.begin());
    if (start < long_value_size || std::max(one.size(), other.size()) <= readable_size)
        return 0;
    for (start -= readable_size - long_value_size; is_continuation(one[start]);)
        --start;
    return start;
}

error_text count_text(node const& schema, keyword word, std::uint64_t bound,
                      std::optional<std::uint64_t> got) {
    auto const [verb, noun] = word <= keyword::max_length       ? std::pair{"string must have", "character"}
                              : word <= keyword::max_properties ? std::pair{"object must have", "member"}
                              : word <= keyword::max_contains
                                  ? std::pair{"array must contain", "matching item"}
                                  : std::pair{"array must have", "item"};
    auto const huge = std::ranges::find(schema.huge_counts, word, &number_rule::word);
    std::string const shown =
        huge != schema.huge_counts.end() ? shortened(huge->lexeme) : std::to_string(bound);
    error_text text =
        phrased(verb, fmt::format("{}{} {}{}", relation_of(word), shown, noun, bound == 1 ? "" : "s"),
                got ? std::to_string(*got) : "");
    if (!got)
        text.got = "more than " + shown;
    return text;
}

std::string not_allowed(member_name name) {
    return name ? "the member " + in_quotes(*name) + " is not allowed" : "no value is allowed here";
}

error_text forbidden(node const& schema, scalar const& value, member_name name) {
    keyword const holder = *schema.forbidden_by;
    std::string message{schema.summary_for(holder)};
    if (message.empty() && holder >= keyword::items && holder <= keyword::unevaluated_items)
        message = "no item is allowed at this index";
    else if (message.empty())
        message = not_allowed(name) + (name ? "" : ", got " + display_text(value));
    return {std::move(message), "nothing", display_text(value)};
}

error_text bad_format(string_format const& format, scalar const& value) {
    error_text text = phrased("must be", "a valid " + std::string{format.name}, display_text(value));
    if (std::string const why = format.explain(value.text); !why.empty())
        text.message.append(": ").append(why);
    return text;
}

error_text out_of_bounds(number_rule const& rule, scalar const& value) {
    std::size_t const start = start_near_difference(rule.lexeme, value.text);
    return phrased("must be",
                   std::string{relation_of(rule.word)} + display_text({kind::number, rule.lexeme}, start),
                   display_text(value, start));
}

std::string_view duplicate_opening(std::string_view keyword_name) {
    return keyword_name == name_of(keyword::unique_items) ? "duplicate value at indices ["
                                                          : "duplicate key at indices [";
}

std::string sort_key_name(order_specifier const& specifier) {
    return specifier.by.text.empty() ? "" : " by " + in_quotes(specifier.by.text);
}

} // namespace

error_text phrased(std::string_view verb, std::string expected, std::string got) {
    std::string message;
    message.reserve(verb.size() + expected.size() + got.size() + 8);
    message.append(verb).append(" ").append(expected);
    if (!got.empty())
        message.append(", got ").append(got);
    return {std::move(message), std::move(expected), std::move(got)};
}

error_text not_listed(std::vector<std::string> const& options, std::span<value_set const* const> sets,
                      scalar const& value) {
    std::size_t start = 0;
    scalar nearest;
    for (value_set const* set : value.text.size() >= long_value_size ? sets : sets.first(0))
        for (auto const& [kinds, text] : set->long_values())
            if (std::size_t const own = start_near_difference(text, value.text);
                own > start && (kinds & value.kind) != 0)
                std::tie(start, nearest) = std::pair{own, scalar{value.kind, text}};
    std::string expected = start != 0 ? display_text(nearest, start) : listed(options);
    if (start != 0 && options.size() > 1)
        expected += fmt::format(" or {} more", options.size() - 1);
    return phrased("must be", options.empty() ? "in an empty list" : expected, display_text(value, start));
}

rule_error error_factory::broken_value_rule(node const& schema, keyword word, scalar const& value,
                                            member_name name) const {
    value_rules const& rules = schema.values;
    auto const expecting = [&](std::uint64_t identity, auto write) {
        return make(head_of(schema, word, identity, phrasing::expects_value), write);
    };
    if (schema.forbidden_by) {
        word = *schema.forbidden_by;
        return make(head_of(schema, word, mixed(0, schema.summary_for(word))),
                    [&] { return forbidden(schema, value, name); });
    }
    switch (word) {
    case keyword::type: return no_branch_has_type(schema, word, rules.kinds, value.kind);
    case keyword::min_length: return bad_count(schema, word, rules.length.min, length_of(value));
    case keyword::max_length: return bad_count(schema, word, rules.length.max, length_of(value));
    case keyword::pattern:
        return expecting(mixed(0, rules.regex->source()), [&] {
            return phrased("must be", "a match for " + quoted_source(*rules.regex), display_text(value));
        });
    case keyword::format:
        return expecting(mixed(0, rules.format->name), [&] { return bad_format(*rules.format, value); });
    default: break;
    }
    if (auto const bound = std::ranges::find(rules.numbers, word, &number_rule::word);
        bound != rules.numbers.end())
        return expecting(bound->value.fingerprint(), [&] { return out_of_bounds(*bound, value); });
    value_set const* const set = &std::ranges::find(rules.sets, word, &set_rule::word)->values;
    if (word >= keyword::any_of && (set->kinds() & value.kind) == 0)
        return no_branch_has_type(schema, word, set->kinds(), value.kind);
    return expecting(set->fingerprint(), [&] { return not_listed(set->display_texts(), {&set, 1}, value); });
}

rule_error error_factory::unlisted_container(node const& schema, set_rule const& rule, kind_set type,
                                             std::vector<digest> const& children, std::uint64_t size) const {
    rule_error made = broken_value_rule(schema, rule.word, {type, {}}, {});
    if (!made.text.got.empty() && made.head.form == phrasing::expects_value &&
        (type & rule.values.kinds()) != 0 && rule.values.long_child_count() != 0)
        made.text.message += rule.values.difference(children, size);
    return made;
}

rule_error error_factory::broken_predicate(node const& schema, predicate_rule const& rule,
                                           scalar const& value) const {
    return make(head_of(schema, rule.word, mixed(0, rule.expected), phrasing::expects_value),
                [&] { return phrased("must be", rule.expected, display_text(value)); });
}

rule_error error_factory::matches_negation(node const& schema, kind_set got, member_name name) const {
    std::string const summary{schema.summary_for(keyword::negation)};
    return make(head_of(schema, keyword::negation, mixed(0, summary)), [&] {
        // A subschema without a `type` matches all values of the types that it says nothing of.
        kind_set const spared = without(kind::any, schema.target_of(role::negated)->free_kinds);
        error_text text{spared == kind::none ? not_allowed(name) : "must not be " + summary,
                        "anything but " + summary, std::string{type_name_of(got)}};
        if (spared != kind::none && (spared & got) == 0 &&
            schema.target_of(role::negated)->values.kinds == kind::any)
            text.message += ", nor of another type than " + type_names_of(spared) + ", got " + text.got;
        return text;
    });
}

rule_error error_factory::runaway(node const& schema, keyword word, std::string_view text) {
    std::string const got = in_quotes(text);
    return {{.schema = &schema, .code = "limit", .word = word},
            {"matching the pattern takes too long on " + got + ", so there is no verdict", "", got}};
}

rule_error error_factory::missing_member(node const& schema, std::uint32_t number) const {
    std::string const& name = schema.object.names[number];
    auto const own = schema.object.missing_messages.find(number);
    std::string member = "member " + in_quotes(name);
    rule_error made = make(
        head_of(schema, keyword::required, mixed(0, name)),
        [&] { return error_text{"missing required " + member}; },
        own != schema.object.missing_messages.end() ? own->second : std::string_view{});
    // The summary groups errors by the member that is missing, so that is set even if they are only counted.
    made.text.expected = std::move(member);
    made.text.got = "nothing";
    return made;
}

rule_error error_factory::missing_dependency(node const& schema, object_rules::dependency rule) const {
    std::string const& trigger = schema.object.names[rule.trigger];
    std::string const& needed = schema.object.names[rule.needed];
    rule_error made = make(head_of(schema, rule.word, mixed(mixed(0, trigger), needed)), [&] {
        return error_text{
            fmt::format("missing member {}, which {} requires", in_quotes(needed), in_quotes(trigger))};
    });
    made.text.expected = "member " + in_quotes(needed);
    made.text.got = "nothing";
    return made;
}

rule_error error_factory::bad_member_name(node const& schema, std::string_view name,
                                          rule_error const& cause) const {
    std::uint64_t const identity = mixed(cause.head.identity, static_cast<std::uint64_t>(cause.head.word));
    return make(head_of(schema, keyword::property_names, identity), [&] {
        return error_text{cause.head.schema->forbidden_by
                              ? not_allowed(name)
                              : "this member's name is not allowed: " + cause.text.message,
                          "another name", in_quotes(name)};
    });
}

rule_error error_factory::bad_count(node const& schema, keyword word, std::uint64_t bound,
                                    std::optional<std::uint64_t> got) const {
    bool const counts_matches = word >= keyword::contains && word <= keyword::max_contains;
    std::string_view const summary = counts_matches ? schema.summary_for(keyword::contains) : "";
    return make(head_of(schema, word, mixed(bound, summary)), [&] {
        error_text text = count_text(schema, word, bound, got);
        if (counts_matches)
            text.message.append("; a matching item is ").append(summary);
        return text;
    });
}

rule_error error_factory::duplicate(node const& schema, unique_rule const& rule, std::uint64_t first,
                                    std::uint64_t repeat) const {
    // Any two `uniqueItems` are one rule. Keys from two rules are not compared.
    std::uint64_t const identity = rule.word == keyword::unique_items ? 0 : std::hash<void const*>{}(&rule);
    auto const write = [&] {
        return error_text{fmt::format("{}{}, {}]", duplicate_opening(name_of(rule.word)), first, repeat),
                          "unique items", "a duplicate"};
    };
    return make({&schema, {}, identity, &rule, {first, repeat}, 2, rule.word}, write, rule.message);
}

rule_error error_factory::key_function_failed(node const& schema, std::string_view cause) {
    return {{.schema = &schema, .code = "key", .identity = mixed(0, cause), .word = keyword::unique_by},
            {"cannot take the item's key: " + shortened(cause, 4 * readable_size), "an item with a key"}};
}

rule_error error_factory::unusable_sort_key(node const& schema, order_specifier const& specifier,
                                            kind_set expected, kind_set got) const {
    auto const write = [&] {
        return phrased("cannot order the item" + sort_key_name(specifier) + ": expected",
                       expected == (kind::number | kind::string) ? "number or string"
                                                                 : type_names_of(expected),
                       std::string{got == kind::none ? "nothing" : type_name_of(got)});
    };
    return make(head_of(schema, keyword::ordering, mixed(expected, specifier.by.text)), write,
                specifier.message);
}

rule_error error_factory::out_of_order(node const& schema, order_specifier const& specifier,
                                       scalar const& earlier, scalar const& later) const {
    auto const write = [&] {
        std::size_t const start = start_near_difference(earlier.text, later.text);
        std::string const before = display_text(earlier, start);
        std::string const after = display_text(later, start);
        return error_text{fmt::format("items must be in {} order{}, got {} after {}",
                                      specifier.descending ? "descending" : "ascending",
                                      sort_key_name(specifier), after, before),
                          (specifier.descending ? "at most " : "at least ") + before, after};
    };
    return make(head_of(schema, keyword::ordering, mixed(specifier.descending ? 1 : 0, specifier.by.text)),
                write, specifier.message);
}

void append_schema_location(std::string& out, error_head const& head) {
    if (head.schema == nullptr || head.schema->location.empty())
        return;
    out += head.schema->location;
    if (!head.schema->forbidden_by)
        out.append(1, '/').append(name_of(head.word));
}

void add_final_count(error& surplus, std::uint64_t count) {
    surplus.got = std::to_string(count);
    if (surplus.message == "array must have " + surplus.expected)
        surplus.message += ", got " + surplus.got;
}

void restate_duplicate(error& duplicate) {
    std::string_view const opening = duplicate_opening(duplicate.keyword);
    if (duplicate.message.starts_with(opening))
        duplicate.message.replace(opening.size(), duplicate.message.find(']') - opening.size(),
                                  fmt::format("{}", fmt::join(duplicate.indices, ", ")));
}

} // namespace sluice::detail
