#include <sluice/detail/record_reader.hpp>

#include "api/part.hpp"
#include "sequences/user_rules.hpp"
#include "syntax/boost_value.hpp"

namespace sluice {
namespace detail {
namespace {

/// A copy of `base` after `change`. Whatever that throws about an argument becomes a `schema_error`.
template <class Builder, class Change>
Builder changed(Builder const& base, Change change) {
    draft_part draft = part_access::inside(base);
    if (draft.loaded)
        throw schema_error{"a compiled schema cannot be changed"};
    try {
        change(draft);
    } catch (std::invalid_argument const& failure) {
        throw schema_error{failure.what()};
    } catch (std::runtime_error const& failure) {
        throw schema_error{failure.what()};
    }
    return Builder{part_access::wrap(std::move(draft))};
}

void set_message(node& schema, keyword word, std::string const& message) {
    schema.messages.erase(word);
    if (!message.empty())
        schema.messages.emplace(word, message);
}

template <class Builder, class Change>
Builder with_rule(Builder const& base, keyword word, std::string const& message, Change change) {
    return changed(base, [&](draft_part& draft) {
        change(draft.own);
        set_message(draft.own, word, message);
    });
}

part of_kinds(kind_set kinds) {
    draft_part draft;
    draft.own.values.kinds = kinds;
    return part_access::wrap(std::move(draft));
}

part nothing(keyword holder, std::string const& message) {
    return with_rule(of_kinds(kind::none), holder, message, [&](node& own) { own.forbidden_by = holder; });
}

number_builder with_number(number_builder const& base, keyword word, exact const& given,
                           std::string const& message) {
    return with_rule(base, word, message, [&](node& own) {
        tree const parsed = parse_tree(given.text());
        if (!parsed.is(kind::number) || (word == keyword::multiple_of && parsed.number <= decimal{}))
            throw schema_error{in_quotes(given.text()) + " cannot be the value of " +
                               std::string{name_of(word)}};
        std::erase_if(own.values.numbers, [&](number_rule const& rule) { return rule.word == word; });
        own.values.numbers.push_back({word, parsed.number, parsed.text});
    });
}

template <class Make>
array_builder with_unique(array_builder const& base, std::string const& message, Make make) {
    return changed(base, [&](draft_part& draft) {
        unique_rule const rule = make();
        std::vector<unique_rule>& rules = draft.own.array.unique;
        if (rule.word == keyword::unique_items)
            std::erase_if(rules, [&](unique_rule const& old) { return old.word == rule.word; });
        rules.emplace_back(rule).message = message;
    });
}

object_builder with_member(object_builder const& base, std::string const& name, part const& value,
                           bool is_required, std::string const& message) {
    return changed(base, [&](draft_part& draft) {
        object_rules& rules = draft.own.object;
        std::uint32_t const number = rules.mention(name);
        draft.properties.insert_or_assign(number, value);
        std::erase(rules.required, number);
        rules.missing_messages.erase(number);
        if (is_required)
            rules.required.push_back(number);
        if (!message.empty())
            rules.missing_messages.emplace(number, message);
    });
}

/// Makes the `enum` rule from the listed values, and adds `null` to them if the type allows it.
void list_values(draft_part& draft) {
    std::vector<tree> values = *draft.listed;
    if ((draft.own.values.kinds & kind::null) != 0)
        values.push_back(parse_tree("null"));
    draft.own.values.sets.clear();
    draft.own.values.sets.push_back({keyword::enumeration, value_set{values, hasher::of_process()}});
}

} // namespace

part with_null(part const& base) {
    return changed(base, [](draft_part& draft) {
        draft.own.values.kinds |= kind::null;
        if (draft.listed)
            list_values(draft);
    });
}

part with_values(part const& base, std::vector<boost::json::value> const& values,
                 std::string const& message) {
    return changed(base, [&](draft_part& draft) {
        draft.listed.emplace();
        for (boost::json::value const& value : values)
            draft.listed->push_back(parse_tree(to_json_text(value)));
        list_values(draft);
        set_message(draft.own, keyword::enumeration, message);
    });
}

part with_type_message(part const& base, std::string const& message) {
    return with_rule(base, keyword::type, message, [](node&) {});
}

} // namespace detail

using namespace detail;

boolean_builder boolean() {
    return boolean_builder{of_kinds(kind::boolean)};
}
string_builder string() {
    return string_builder{of_kinds(kind::string)};
}
number_builder integer() {
    return number_builder{of_kinds(kind::integer)};
}
number_builder number() {
    return number_builder{of_kinds(kind::number)};
}
object_builder object() {
    return object_builder{of_kinds(kind::object)};
}
array_builder array(part const& item) {
    return array_builder{changed(of_kinds(kind::array), [&](draft_part& draft) { draft.additional = item; })};
}

array_builder tuple(std::vector<part> const& items) {
    return array_builder{changed(of_kinds(kind::array), [&](draft_part& draft) { draft.prefix = items; })};
}

string_builder string_builder::min_len(std::uint64_t length, std::string const& message) const {
    return with_rule(*this, keyword::min_length, message, [&](node& own) { own.values.length.min = length; });
}

string_builder string_builder::max_len(std::uint64_t length, std::string const& message) const {
    return with_rule(*this, keyword::max_length, message, [&](node& own) { own.values.length.max = length; });
}

string_builder string_builder::pattern(std::string const& regex, std::string const& message) const {
    return with_rule(*this, keyword::pattern, message, [&](node& own) {
        if (!is_utf8(regex))
            throw schema_error{"a pattern must be UTF-8"};
        own.values.regex = std::make_shared<detail::pattern const>(regex);
    });
}

string_builder string_builder::format(std::string const& name, std::string const& message) const {
    return with_rule(*this, keyword::format, message, [&](node& own) {
        own.values.format = find_format(name);
        if (own.values.format == nullptr)
            throw schema_error{"the format " + in_quotes(name) + " is unknown"};
    });
}

number_builder number_builder::min(exact const& bound, std::string const& message) const {
    return with_number(*this, keyword::minimum, bound, message);
}

number_builder number_builder::max(exact const& bound, std::string const& message) const {
    return with_number(*this, keyword::maximum, bound, message);
}

number_builder number_builder::greater_than(exact const& bound, std::string const& message) const {
    return with_number(*this, keyword::exclusive_minimum, bound, message);
}

number_builder number_builder::less_than(exact const& bound, std::string const& message) const {
    return with_number(*this, keyword::exclusive_maximum, bound, message);
}

number_builder number_builder::multiple_of(exact const& divisor, std::string const& message) const {
    return with_number(*this, keyword::multiple_of, divisor, message);
}

object_builder object_builder::field(std::string const& name, part const& value,
                                     std::string const& message) const {
    return with_member(*this, name, value, true, message);
}

object_builder object_builder::optional(std::string const& name, part const& value) const {
    return with_member(*this, name, value, false, {});
}

object_builder object_builder::additional(part const& value) const {
    return changed(*this, [&](draft_part& draft) { draft.additional = value; });
}

object_builder object_builder::no_additional(std::string const& message) const {
    return additional(nothing(keyword::additional_properties, message));
}

array_builder array_builder::min_len(std::uint64_t length, std::string const& message) const {
    return with_rule(*this, keyword::min_items, message, [&](node& own) { own.array.size.min = length; });
}

array_builder array_builder::max_len(std::uint64_t length, std::string const& message) const {
    return with_rule(*this, keyword::max_items, message, [&](node& own) { own.array.size.max = length; });
}

array_builder array_builder::contains(part const& item, std::string const& message) const {
    return contains(item, 1, {}, message);
}

array_builder array_builder::contains(part const& item, std::uint64_t min, std::optional<std::uint64_t> max,
                                      std::string const& message) const {
    return changed(*this, [&](draft_part& draft) {
        draft.contains = item;
        draft.own.array.has_min_contains = min != 1;
        draft.own.array.matches = {min, max.value_or(unbounded)};
        for (keyword const word : {keyword::contains, keyword::min_contains, keyword::max_contains})
            set_message(draft.own, word, message);
    });
}

array_builder array_builder::unique(std::string const& message) const {
    return with_unique(*this, message, [] { return unique_rule{}; });
}

array_builder array_builder::unique_by(std::string const& pointer, std::string const& message) const {
    return unique_by(std::vector{pointer}, message);
}

array_builder array_builder::unique_by(std::initializer_list<std::string> pointers,
                                       std::string const& message) const {
    return unique_by(std::vector<std::string>{pointers}, message);
}

array_builder array_builder::unique_by(std::vector<std::string> const& pointers,
                                       std::string const& message) const {
    return with_unique(*this, message, [&] { return unique_rule_from_user(pointers); });
}

array_builder array_builder::unique_by(key_function key, std::string const& message) const {
    if (!key)
        throw schema_error{"the key function is empty"};
    auto const hash_key = [key = std::move(key)](std::string_view item) {
        return parse_tree(to_json_text(key(tree_of_record(item)))).hash();
    };
    return with_unique(*this, message, [&] { return unique_rule{keyword::unique_by, {}, hash_key}; });
}

array_builder array_builder::ordered_by(std::string const& pointer, direction way,
                                        std::string const& message) const {
    return ordered_by(order_key{pointer, way}, message);
}

array_builder array_builder::ordered_by(order_key const& key, std::string const& message) const {
    return changed(*this, [&](draft_part& draft) {
        draft.own.array.ordering.emplace_back(specifier_from_user(key)).message = message;
    });
}

array_builder array_builder::additional(part const& item) const {
    return changed(*this, [&](draft_part& draft) {
        if (draft.prefix.empty())
            throw schema_error{"only a tuple has additional items"};
        draft.additional = item;
    });
}

array_builder array_builder::no_additional(std::string const& message) const {
    return additional(nothing(keyword::items, message));
}

} // namespace sluice
