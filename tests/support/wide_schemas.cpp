// The generator's widest schemas. They start as its other kinds do, or as groups whose tags lie inside one
// another. Then they gain long lists of members, formats, orders and dynamic references, and take a draft.

#include <algorithm>

#include "support/generator.hpp"

namespace testing {
namespace {

/// More than the lane has bits for.
constexpr std::size_t wide_member_count = 70;

std::string wide_member(std::size_t number) {
    return "w" + std::to_string(number);
}

/// Calls `visit` for the schema and each subschema in it, the innermost first. `visit` also hears whether a
/// member or an item lies on the way there.
template <class Visit>
void for_each_subschema(boost::json::value& schema, bool is_below, Visit const& visit) {
    if (boost::json::object* const keywords = schema.if_object()) {
        for (auto& keyword : *keywords) {
            auto const is = [&](std::initializer_list<std::string_view> names) {
                return std::ranges::count(names, std::string_view{keyword.key()}) != 0;
            };
            bool const descends =
                is({"properties", "patternProperties", "additionalProperties", "unevaluatedProperties",
                    "prefixItems", "items", "contains", "unevaluatedItems"});
            if (is({"properties", "patternProperties", "dependentSchemas", "$defs"}))
                for (auto& named : keyword.value().get_object())
                    for_each_subschema(named.value(), is_below || descends, visit);
            else if (is({"allOf", "anyOf", "oneOf", "prefixItems"}))
                for (boost::json::value& listed : keyword.value().get_array())
                    for_each_subschema(listed, is_below || descends, visit);
            else if (descends || is({"not", "if", "then", "else", "propertyNames"}))
                for_each_subschema(keyword.value(), is_below || descends, visit);
        }
    }
    visit(schema, is_below);
}

void rename_keyword(boost::json::object& schema, char const* from, char const* to) {
    if (!schema.contains(from))
        return;
    boost::json::value moved = std::move(schema[from]);
    schema.erase(from);
    schema[to] = std::move(moved);
}

void respell_for_draft_4(boost::json::object& schema) {
    using boost::json::array;
    if (schema.contains("const"))
        schema["enum"] = array(1, boost::json::value(schema["const"]));
    if (schema.contains("enum")) {
        array distinct;
        for (boost::json::value const& listed : schema["enum"].get_array())
            if (std::ranges::count(distinct, listed) == 0)
                distinct.push_back(listed);
        schema["enum"] = distinct;
    }
    if (schema.contains("required") && schema["required"].get_array().empty())
        schema.erase("required");
    for (auto const& [exclusive, bound] :
         {std::pair{"exclusiveMinimum", "minimum"}, {"exclusiveMaximum", "maximum"}}) {
        if (schema.contains(exclusive)) {
            rename_keyword(schema, exclusive, bound);
            schema[exclusive] = true;
        }
    }
}

/// Makes one subschema of 2020-12 well formed in an older draft. Keywords that the draft lacks stay.
void respell(boost::json::value& schema, sluice::dialect draft) {
    using boost::json::object;
    if (schema.is_bool() && draft == sluice::dialect::draft4)
        schema = schema.get_bool() ? object{} : object{{"not", object{}}};
    if (schema.is_bool())
        return;
    object& keywords = schema.get_object();
    if (keywords.contains("prefixItems")) {
        rename_keyword(keywords, "items", "additionalItems");
        rename_keyword(keywords, "prefixItems", "items");
    }
    if (draft == sluice::dialect::draft2019_09) {
        if (keywords.erase("$dynamicRef") != 0)
            keywords["$recursiveRef"] = "#";
        if (keywords.erase("$dynamicAnchor") != 0)
            keywords["$recursiveAnchor"] = true;
        return;
    }
    rename_keyword(keywords, "dependentRequired", "dependencies");
    rename_keyword(keywords, "dependentSchemas", "dependencies");
    if (draft == sluice::dialect::draft4)
        respell_for_draft_4(keywords);
}

} // namespace

boost::json::value generator::nested_tag_value(int depth) {
    using boost::json::array, boost::json::object;
    if (depth == 0 || below(3) == 0)
        return pick<boost::json::value>({true, false, "x", "y", 1, 2, nullptr, array{}});
    object members;
    for (char const* const tag : {"a", "k"})
        if (below(4) != 0)
            members[tag] = nested_tag_value(depth - 1);
    return members;
}

boost::json::object generator::nested_tag_test(int depth) {
    using boost::json::array, boost::json::object;
    if (depth == 0 && below(6) == 0)
        return {{"pattern", pick({"^x", "y$"})}};
    if (depth == 0)
        return {{"const", nested_tag_value(0)}};
    char const* const tag = pick({"a", "a", "k"});
    object test{{"properties", object{{tag, nested_tag_test(depth - 1)}}}};
    if (below(2) == 0)
        test["required"] = array{tag};
    return test;
}

boost::json::object generator::nested_tag_groups() {
    using boost::json::array, boost::json::object;
    auto const tag_depth = [&] { return 1 + static_cast<int>(below(3)); };
    object schema;
    for (std::size_t count = 2 + below(2); count > 0; --count) {
        int const depth = tag_depth();
        switch (below(6)) {
        case 0: schema["not"] = nested_tag_test(depth); break;
        case 1:
            schema["if"] = nested_tag_test(depth);
            schema[pick({"then", "else"})] = below(2) == 0 ? nested_tag_test(tag_depth()) : branch(0);
            break;
        default:
            schema[pick({"anyOf", "oneOf"})] =
                array{nested_tag_test(depth), nested_tag_test(depth), nested_tag_test(tag_depth())};
        }
    }
    return schema;
}

void generator::add_wide_members(boost::json::object& schema) {
    using boost::json::array, boost::json::object;
    object& members = schema.emplace("properties", object{}).first->value().get_object();
    for (std::size_t number = 0; number < wide_member_count; ++number)
        members[wide_member(number)] = object{{"minimum", 0}};
    array& required = schema.emplace("required", array{}).first->value().get_array();
    for (auto number = pick<std::size_t>({0, 4, 60}); number < wide_member_count; ++number)
        required.emplace_back(wide_member(number));
    if (below(2) == 0)
        schema["dependentRequired"] = object{{wide_member(below(wide_member_count)), array{name()}}};
}

void generator::add_rare_keywords(boost::json::object& schema, bool is_below) {
    using boost::json::array, boost::json::object;
    if (below(12) == 0)
        schema["format"] = pick({"date", "ipv4"});
    if (below(12) == 0) {
        array& specifiers = schema["ordering"].emplace_array();
        for (std::size_t count = 1 + below(2); count > 0; --count)
            specifiers.push_back(object{{"by", pick({"", "", "/t"})}, {"direction", pick({"asc", "desc"})}});
    }
    if (below(is_below ? 120 : 30) == 0)
        add_wide_members(schema);
}

/// `urn:base` refers to the outermost resource with an anchor: the root, `urn:derived` or itself.
void generator::add_dynamic_scopes(boost::json::object& root) {
    using boost::json::array, boost::json::object;
    object const again{{"$dynamicRef", "#node"}};
    object base{{"$id", "urn:base"},
                {"$dynamicAnchor", "node"},
                {"properties", object{{"a", again}}},
                {"items", again}};
    object derived{{"$id", "urn:derived"}, {"$dynamicAnchor", "node"}, {"$ref", "urn:base"}};
    add_value_rule(below(2) == 0 ? base : derived);
    derived["not"] = nested_tag_test(1);
    root["$defs"].get_object().insert({{"dynamic_base", base}, {"dynamic_derived", derived}});
    if (below(2) == 0)
        root["$dynamicAnchor"] = "node";
    root["$ref"] = pick({"urn:base", "urn:derived"});
    root.emplace("properties", object{}).first->value().get_object()["c"] = object{{"$ref", "urn:derived"}};
}

boost::json::value generator::wide_schema(sluice::dialect draft) {
    using boost::json::array, boost::json::object;
    std::size_t const form = below(4);
    boost::json::value made = form == 0 ? schema() : alternatives();
    if (form >= 2) {
        object groups = nested_tag_groups();
        groups["$defs"] = made.at("$defs");
        if (below(3) == 0)
            groups["allOf"] = array(1, nested_tag_groups());
        made = groups;
    }
    for_each_subschema(made, false, [&](boost::json::value& part, bool is_below) {
        if (part.is_object())
            add_rare_keywords(part.get_object(), is_below);
    });
    if (draft >= sluice::dialect::draft2019_09 && below(3) == 0)
        add_dynamic_scopes(made.get_object());
    if (draft != sluice::dialect::draft2020_12)
        for_each_subschema(made, false,
                           [&](boost::json::value& part, bool /*is_below*/) { respell(part, draft); });
    keeps_integers_plain_ = draft == sluice::dialect::draft4;
    return made;
}

boost::json::value generator::wide_value() {
    using boost::json::array;
    auto const rare_value = [&] {
        return pick<boost::json::value>({"2024-02-29", "2023-02-29", "10.0.0.1", array{1, 2, 2},
                                         array{"b", "a"}, array{tagged_value(0), tagged_value(0)}});
    };
    std::size_t const form = below(8);
    boost::json::value made = form == 0   ? rare_value()
                              : form == 1 ? value()
                              : form <= 3 ? tagged_value()
                                          : nested_tag_value(3);
    if (boost::json::object* const members = made.if_object()) {
        if (below(3) == 0)
            (*members)[name()] = rare_value();
        for (std::size_t number = below(3) == 0 ? 0 : wide_member_count; number < wide_member_count; ++number)
            if (std::size_t const luck = below(200); luck != 0)
                (*members)[wide_member(number)] = luck == 1 ? -1 : 1;
    }
    return made;
}

} // namespace testing
