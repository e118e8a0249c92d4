#include "support/generator.hpp"

#include <algorithm>

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <fmt/format.h>

#include "value/utf8.hpp"

namespace testing {

using boost::json::array;
using boost::json::object;

boost::json::value generator::value(int depth) {
    if (is_long())
        return boost::json::parse('"' + long_string_inside(long_size()) + '"');
    switch (below(depth > 0 ? 9 : 4)) {
    case 0: return pick<boost::json::value>({nullptr, true, false});
    case 1: return pick({-2.5, 0.5, 1.5, 0.25});
    case 2: return static_cast<std::int64_t>(below(6)) - 1;
    case 3: return pick({"", "a", "b", "ab", "ba", "éé"});
    case 4:
    case 5: {
        array items;
        for (std::size_t count = below(5); count > 0; --count)
            items.push_back(value(depth - 1 - static_cast<int>(below(2))));
        return items;
    }
    default: break;
    }
    object members;
    for (std::size_t count = below(4); count > 0; --count)
        members[name()] = value(depth - 1 - static_cast<int>(below(2)));
    if (is_long())
        members[boost::json::parse('"' + long_string_inside(long_size()) + '"').get_string()] = value(0);
    if (below(2) == 0)
        members["t"] = pick<boost::json::value>({"a", "b", 1});
    return members;
}

std::string generator::long_string_inside(std::size_t size) {
    std::string out;
    while (out.size() < size) {
        std::string_view const piece =
            pick({"a", "b", "é", "東", "😀", "\\n", "\\\"", "\\u00e9", "\\ud83d\\ude00"});
        for (std::size_t count = below(4) == 0 ? below(size / 2) : 1; count > 0 && out.size() < size; --count)
            out += piece;
    }
    return out;
}

std::string generator::spell_string(std::string_view text) {
    std::string out = "\"";
    for (char const* at = text.data(); at != text.data() + text.size();) {
        char const* const start = at;
        auto const point = static_cast<unsigned>(sluice::detail::take_code_point(at));
        if (point >= ' ' && point != '"' && below(8) != 0)
            out.append(start, at);
        else if (point < 0x10000)
            out += fmt::format("\\u{:04x}", point);
        else
            out += fmt::format("\\u{:04x}\\u{:04X}", 0xD7C0 + (point >> 10U), 0xDC00 + (point & 0x3FFU));
    }
    return out + '"';
}

std::string generator::spell(boost::json::value const& value) {
    auto const gap = [&] {
        return is_long() ? std::string(long_size(), ' ') : pick({"", "", "", "", " ", " \t "});
    };
    if (value.is_string())
        return spell_string(value.get_string());
    if (value.is_int64() && keeps_integers_plain_)
        return std::to_string(value.get_int64());
    if (value.is_int64() && is_long())
        return std::to_string(value.get_int64()) + "." + std::string(long_size(), '0');
    if (value.is_int64() && below(4) == 0)
        return std::to_string(value.get_int64()) + pick({".0", "e0", ".000E+00"});
    if (value.is_double())
        return below(4) == 0 ? fmt::format("{}e-2", value.get_double() * 100)
                             : fmt::format("{}", value.get_double());
    if (!value.is_structured())
        return boost::json::serialize(value);
    std::vector<std::string> parts;
    if (value.is_array())
        for (auto const& item : value.get_array())
            parts.push_back(spell(item));
    if (value.is_object()) {
        for (auto const& member : value.get_object())
            parts.push_back(spell_string(member.key()) + gap() + ":" + gap() + spell(member.value()));
        if (has_repeated_names_ && below(4) == 0)
            for (auto const other = tagged_value(0); auto const& member : other.get_object())
                if (below(2) == 0)
                    parts.push_back(spell_string(member.key()) + ":" + spell(member.value()));
        std::ranges::shuffle(parts, random_);
    }
    std::string out = value.is_array() ? "[" : "{";
    for (std::string const& part : parts)
        out += (&part == parts.data() ? "" : ",") + gap() + part + gap();
    return out + (value.is_array() ? "]" : "}");
}

boost::json::value generator::schema() {
    object root{{"allOf", array{subschema(3, false)}}};
    root["$defs"] = object{{"d", subschema(2, false)}};
    return root;
}

boost::json::value generator::subschema(int depth, bool may_refer) {
    if (below(10) == 0)
        return below(3) != 0;
    object schema;
    for (std::size_t count = 1 + below(depth > 0 ? 3 : 1); count > 0; --count) {
        switch (below(depth > 0 ? 8 : 1)) {
        case 0: add_value_rule(schema); break;
        case 1:
        case 2:
        case 3: add_object_rule(schema, depth - 1, may_refer); break;
        case 4:
        case 5: add_array_rule(schema, depth - 1); break;
        default: add_applicator(schema, depth - 1, may_refer);
        }
    }
    if (may_refer && below(6) == 0)
        schema["$ref"] = pick({"#", "#/$defs/d"});
    return schema;
}

boost::json::value generator::subschemas(int depth, bool may_refer) {
    array all;
    for (std::size_t count = 1 + below(3); count > 0; --count)
        all.push_back(subschema(depth, may_refer));
    return all;
}

boost::json::value generator::tagged_branch(int depth, bool may_refer) {
    object branch{{"properties", object{{"t", object{{"const", pick<boost::json::value>({"a", "b", 1})}}}}}};
    if (below(2) == 0)
        branch["required"] = array{"t"};
    if (below(3) != 0)
        branch["allOf"] = subschemas(depth, may_refer);
    return branch;
}

void generator::add_value_rule(object& schema) {
    switch (below(8)) {
    case 0:
    case 1:
        schema["type"] = pick({"null", "boolean", "integer", "number", "string", "array", "object"});
        break;
    case 2: schema["type"] = array{pick({"integer", "string", "null"}), pick({"array", "object"})}; break;
    case 3: schema["enum"] = array{value(1), value(0), value(1), value(0)}; break;
    case 4:
        schema[pick({"minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"})] =
            pick({-2.5, -1.0, 0.0, 0.5, 1.0, 2.0});
        break;
    case 5: schema["multipleOf"] = pick({0.5, 1.0, 2.0}); break;
    case 6: schema[pick({"minLength", "maxLength"})] = below(3); break;
    default: schema["pattern"] = pick({"^a", "b$", "^(?!b)"});
    }
}

void generator::add_object_rule(object& schema, int depth, bool may_refer) {
    switch (below(10)) {
    case 0: schema["required"] = array{name()}; break;
    case 1: schema[pick({"minProperties", "maxProperties"})] = below(4); break;
    case 2:
        schema["patternProperties"] = object{{"^a", subschema(depth, true)}, {"b$", subschema(depth, true)}};
        break;
    case 3: schema["additionalProperties"] = subschema(depth, true); break;
    case 4: schema["unevaluatedProperties"] = below(2) == 0 ? false : subschema(depth, true); break;
    case 5: schema["propertyNames"] = subschema(0, false); break;
    case 6: schema["dependentRequired"] = object{{name(), array{name()}}}; break;
    case 7: schema["dependentSchemas"] = object{{name(), subschema(depth, may_refer)}}; break;
    default:
        schema["properties"] = object{{name(), subschema(depth, true)}, {name(), subschema(depth, true)}};
    }
}

void generator::add_array_rule(object& schema, int depth) {
    switch (below(9)) {
    case 0: schema[pick({"minItems", "maxItems"})] = below(4); break;
    case 1: schema["uniqueItems"] = true; break;
    case 2: schema["prefixItems"] = subschemas(depth, true); break;
    case 3: schema["unevaluatedItems"] = below(2) == 0 ? false : subschema(depth, true); break;
    case 4: schema[pick({"minContains", "maxContains"})] = below(3); [[fallthrough]];
    case 5: schema["contains"] = subschema(depth, true); break;
    case 6: schema["uniqueKeys"] = array{pick({"/a", "/0", "/t"}), pick({"/t", "/a/b", ""})}; break;
    default: schema["items"] = subschema(depth, true);
    }
}

void generator::add_applicator(object& schema, int depth, bool may_refer) {
    switch (below(7)) {
    case 0: schema["not"] = subschema(depth, may_refer); break;
    case 1:
        schema[pick({"anyOf", "oneOf"})] = array{
            tagged_branch(depth, may_refer), tagged_branch(depth, may_refer), subschema(depth, may_refer)};
        break;
    case 2:
    case 3:
        schema["if"] = below(2) == 0 ? tagged_branch(0, may_refer) : subschema(depth, may_refer);
        schema[pick({"then", "else"})] = subschema(depth, may_refer);
        schema[pick({"then", "else"})] = subschema(depth, may_refer);
        break;
    default: schema[pick({"allOf", "anyOf", "oneOf"})] = subschemas(depth, may_refer);
    }
}

} // namespace testing
