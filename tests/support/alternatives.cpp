// The generator's alternatives. Their tags are /t, /u and /m/t, and their other members a, b and c.

#include "support/generator.hpp"

namespace testing {

boost::json::value generator::tagged_value(int depth) {
    using boost::json::array, boost::json::object;
    auto const tag = [&] {
        return below(12) == 0 ? value(1) : pick<boost::json::value>({"a", "a", "b", "b", "ab", 1});
    };
    object members;
    if (below(8) != 0)
        members["t"] = tag();
    if (below(2) == 0)
        members["u"] = tag();
    if (below(3) != 0)
        members["m"] = below(8) == 0 ? value(1) : object{{"t", tag()}};
    for (char const* const other : {"a", "b", "c"}) {
        switch (below(depth > 0 ? 8 : 6)) {
        case 0:
        case 1: members[other] = pick<boost::json::value>({1, 2, -1, "a", "b", nullptr}); break;
        case 2: members[other] = value(1); break;
        case 6: members[other] = tagged_value(depth - 1); break;
        case 7: members[other] = array{tagged_value(depth - 1), tagged_value(0)}; break;
        default: break;
        }
    }
    return members;
}

boost::json::value generator::tag_rule() {
    using boost::json::array, boost::json::object;
    switch (below(8)) {
    case 0: return object{{"enum", array{pick({"a", "ab"}), pick<boost::json::value>({"b", 1})}}};
    case 1: return object{{"pattern", pick({"^a", "b$", "^b$"})}};
    case 2: return object{{"not", object{{"const", pick({"a", "b"})}}}};
    default: return object{{"const", pick<boost::json::value>({"a", "b", "ab", 1})}};
    }
}

boost::json::value generator::member_rule(int depth) {
    using boost::json::array, boost::json::object;
    object rule;
    switch (below(depth > 0 ? 12 : 9)) {
    case 0: return object{{"type", "integer"}, {"minimum", 0}};
    case 1: return object{{"type", pick({"string", "object", "array", "integer"})}};
    case 2: return object{{"$ref", pick({"#/$defs/leaf", "#/$defs/d", "#"})}};
    case 3: return object{{"items", object{{"$ref", pick({"#/$defs/d", "#"})}}}};
    case 4: return object{{"anyOf", array{object{{"type", "null"}}, member_rule(0)}}};
    case 5: {
        array constants;
        for (std::size_t count = 2 + below(4); count > 0; --count)
            constants.push_back(
                object{{"const", below(3) == 0 ? value(0) : static_cast<std::int64_t>(count)}});
        return object{{pick({"anyOf", "oneOf"}), constants}};
    }
    case 6: return below(3) != 0;
    case 7:
    case 8: add_value_rule(rule); return rule;
    case 9: return subschema(1, true);
    default: add_alternatives(rule, depth - 1); return rule;
    }
}

boost::json::object generator::tag_test() {
    using boost::json::array, boost::json::object;
    object members;
    array required;
    for (std::size_t count = below(4) == 0 ? 2 : 1; count > 0; --count) {
        char const* const tag = pick({"t", "t", "t", "u", "m"});
        bool const is_required = below(3) != 0 && !members.contains(tag);
        members[tag] = *tag != 'm' ? tag_rule()
                                   : object{{"properties", object{{"t", tag_rule()}}},
                                            {"required", is_required ? array{"t"} : array{}}};
        if (is_required)
            required.emplace_back(tag);
    }
    return {{"properties", members}, {"required", required}};
}

boost::json::object generator::branch(int depth) {
    using boost::json::array, boost::json::object;
    object made = below(4) != 0 ? tag_test() : object{{"properties", object{}}, {"required", array{}}};
    for (char const* const other : {"a", "b", "c"}) {
        if (below(3) == 0)
            made["properties"].get_object()[other] = member_rule(depth);
        if (below(8) == 0)
            made["required"].get_array().emplace_back(other);
    }
    if (below(6) == 0) {
        for (char const* const allowed : {"t", "u", "m", "a"})
            made["properties"].get_object().emplace(allowed, true);
        made[pick({"additionalProperties", "unevaluatedProperties"})] = false;
    }
    if (below(16) == 0)
        made[pick({"minProperties", "maxProperties"})] = 3;
    if (below(12) == 0)
        made["$ref"] = "#/$defs/base";
    if (depth > 0 && below(5) == 0)
        add_alternatives(made, depth - 1);
    return made;
}

void generator::add_alternatives(boost::json::object& schema, int depth) {
    using boost::json::array, boost::json::object;
    array parts;
    std::size_t const form = below(10);
    for (std::size_t count = 2 + below(3); count > 0; --count) {
        if (form == 0)
            parts.push_back(object{
                {"if", tag_test()},
                {"then", branch(depth)},
                {"else", below(2) == 0 ? boost::json::value(false) : object{{"propertyNames", false}}}});
        else if (form <= 2)
            parts.push_back(object{{"if", below(4) == 0 ? branch(0) : tag_test()},
                                   {pick({"then", "then", "else"}), branch(depth)}});
        else if (form == 3)
            parts.push_back(
                object{{"$ref", "#/$defs/" + std::string{std::array{"a", "b", "ab", "base"}[count - 1]}}});
        else
            parts.push_back(form == 4 ? object{{"required", array{name()}}} : branch(depth));
    }
    schema[form == 1 || form == 2 ? "allOf" : pick({"anyOf", "oneOf"})] = parts;
    if (form == 3)
        schema["discriminator"] = object{{"propertyName", "t"}};
    if (below(12) == 0)
        schema["dependentSchemas"] = object{{name(), branch(0)}};
    if (below(16) == 0)
        schema["not"] = tag_test();
    if (below(6) == 0)
        schema["unevaluatedProperties"] =
            below(2) == 0 ? boost::json::value(false) : object{{"type", array{"string", "object"}}};
}

boost::json::value generator::alternatives() {
    using boost::json::object;
    object root = below(3) == 0 ? branch(1) : object{};
    add_alternatives(root, 2);
    object definitions{{"leaf", object{{"type", pick({"integer", "string"})}}}};
    for (char const* const part : {"a", "b", "ab", "base"}) {
        definitions[part] = branch(0);
        definitions[part].get_object().erase("$ref");
    }
    add_alternatives(definitions["d"].emplace_object(), 1);
    root["$defs"] = definitions;
    return root;
}

boost::json::value generator::negated_alternatives() {
    using boost::json::object;
    object negated = alternatives().get_object();
    object root{{"$defs", negated["$defs"]}};
    negated.erase("$defs");
    if (below(2) == 0) {
        negated = {{"if", tag_test()}, {"then", branch(1)}, {"else", branch(1)}};
        negated[pick({"then", "else", "propertyNames"})] = false;
    }
    root["not"] = negated;
    return root;
}

} // namespace testing
