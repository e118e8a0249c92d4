#include "support/referee.hpp"

#include <algorithm>
#include <cmath>
#include <regex>
#include <set>

namespace testing {
namespace {

using json = boost::json::value;
/// The names, or the indices as text, that a schema has evaluated.
using evaluated = std::set<std::string>;

double number(json const& value) {
    return value.to_number<double>();
}

bool matches(std::string_view pattern, std::string_view text) {
    return std::regex_search(text.begin(), text.end(), std::regex{pattern.begin(), pattern.end()});
}

bool has_type(json const& value, json const& type) {
    if (type.is_array())
        return std::ranges::any_of(type.get_array(), [&](json const& one) { return has_type(value, one); });
    if (value.is_number())
        return type == "number" || (type == "integer" && std::floor(number(value)) == number(value));
    return type == (value.is_bool() ? "boolean" : boost::json::to_string(value.kind()));
}

class referee {
public:
    referee(json const& root, json const& schema, json const& value)
        : root_{root}, schema_{schema}, value_{value} {}

    bool accepts() {
        if (schema_.is_bool())
            return schema_.get_bool();
        return keeps_value_rules() && keeps_applicators() && (!value_.is_object() || keeps_object_rules()) &&
               (!value_.is_array() || keeps_array_rules());
    }

private:
    [[nodiscard]] json const* find(std::string_view keyword) const {
        return schema_.get_object().if_contains(keyword);
    }

    template <class Test>
    bool holds(std::string_view keyword, Test test) {
        return find(keyword) == nullptr || test(*find(keyword));
    }

    bool is_within(char const* least, char const* most, double size) {
        return holds(least, [&](json const& bound) { return size >= number(bound); }) &&
               holds(most, [&](json const& bound) { return size <= number(bound); });
    }

    bool child(json const& schema, json const& value) { return referee{root_, schema, value}.accepts(); }

    bool in_place(json const& schema) {
        referee inner{root_, schema, value_};
        bool const passes = inner.accepts();
        if (passes)
            seen_.merge(inner.seen_);
        return passes;
    }

    std::size_t passing(json const& schemas) {
        return static_cast<std::size_t>(
            std::ranges::count_if(schemas.get_array(), [&](json const& one) { return in_place(one); }));
    }

    bool keeps_value_rules() {
        if (!holds("type", [&](json const& type) { return has_type(value_, type); }) ||
            !holds("const", [&](json const& only) { return only == value_; }) ||
            !holds("enum", [&](json const& all) { return std::ranges::count(all.get_array(), value_) > 0; }))
            return false;
        if (value_.is_string()) {
            auto const length =
                std::ranges::count_if(value_.get_string(), [](char c) { return (c & 0xC0) != 0x80; });
            return is_within("minLength", "maxLength", static_cast<double>(length)) &&
                   holds("pattern", [&](json const& pattern) {
                       return matches(pattern.get_string(), value_.get_string());
                   });
        }
        return !value_.is_number() ||
               (is_within("minimum", "maximum", number(value_)) &&
                holds("exclusiveMinimum",
                      [&](json const& bound) { return number(value_) > number(bound); }) &&
                holds("exclusiveMaximum",
                      [&](json const& bound) { return number(value_) < number(bound); }) &&
                holds("multipleOf",
                      [&](json const& step) { return std::fmod(number(value_), number(step)) == 0; }));
    }

    bool keeps_applicators() {
        auto const applied = [&](json const& schema) { return in_place(schema); };
        return holds(
                   "$ref",
                   [&](json const& to) { return in_place(root_.at_pointer(to.get_string().subview(1))); }) &&
               holds("allOf", [&](json const& all) { return passing(all) == all.get_array().size(); }) &&
               holds("anyOf", [&](json const& all) { return passing(all) > 0; }) &&
               holds("oneOf", [&](json const& all) { return passing(all) == 1; }) &&
               holds("not", [&](json const& schema) { return !child(schema, value_); }) &&
               holds("if",
                     [&](json const& test) { return holds(in_place(test) ? "then" : "else", applied); });
    }

    template <class Test>
    bool holds_for_each(std::string_view keyword, Test test) {
        return holds(keyword, [&](json const& rules) {
            return std::ranges::all_of(rules.get_object(),
                                       [&](auto const& rule) { return test(rule.key(), rule.value()); });
        });
    }

    bool keeps_member_rules(std::string const& name, json const& member) {
        bool is_named = false;
        auto const evaluates = [&](json const& schema) {
            is_named = true;
            seen_.insert(name);
            return child(schema, member);
        };
        return holds("propertyNames", [&](json const& schema) { return child(schema, json(name)); }) &&
               holds_for_each(
                   "properties",
                   [&](auto key, json const& schema) { return key != name || evaluates(schema); }) &&
               holds_for_each(
                   "patternProperties",
                   [&](auto key, json const& schema) { return !matches(key, name) || evaluates(schema); }) &&
               (is_named || holds("additionalProperties", evaluates)) &&
               (seen_.contains(name) || holds("unevaluatedProperties", evaluates));
    }

    bool keeps_object_rules() {
        boost::json::object const& members = value_.get_object();
        auto const has_all = [&](json const& names) {
            return std::ranges::all_of(names.get_array(),
                                       [&](json const& name) { return members.contains(name.get_string()); });
        };
        return is_within("minProperties", "maxProperties", static_cast<double>(members.size())) &&
               holds("required", has_all) &&
               holds_for_each(
                   "dependentRequired",
                   [&](auto key, json const& names) { return !members.contains(key) || has_all(names); }) &&
               holds_for_each("dependentSchemas",
                              [&](auto key, json const& schema) {
                                  return !members.contains(key) || in_place(schema);
                              }) &&
               std::ranges::all_of(members, [&](auto const& member) {
                   return keeps_member_rules(member.key(), member.value());
               });
    }

    [[nodiscard]] bool is_unique_by(boost::json::array const& pointers) const {
        std::vector<json> keys;
        for (json const& item : value_.get_array()) {
            boost::json::array key;
            for (json const& pointer : pointers) {
                boost::system::error_code absent;
                json const* const found = item.find_pointer(pointer.get_string(), absent);
                key.push_back(found != nullptr ? boost::json::array(1, *found) : boost::json::array{});
            }
            if (std::ranges::count(keys, json(key)) > 0)
                return false;
            keys.emplace_back(key);
        }
        return true;
    }

    bool keeps_array_rules() {
        boost::json::array const& items = value_.get_array();
        std::size_t const tuple_size =
            find("prefixItems") != nullptr ? find("prefixItems")->get_array().size() : 0;
        double contained = 0;
        for (std::size_t index = 0; index < items.size(); ++index) {
            auto const evaluates = [&](json const& schema) {
                return child(schema, items[index]) && (seen_.insert(std::to_string(index)), true);
            };
            contained += find("contains") != nullptr && evaluates(*find("contains")) ? 1 : 0;
            if (!(index < tuple_size ? evaluates(find("prefixItems")->at(index))
                                     : holds("items", evaluates)) ||
                !(seen_.contains(std::to_string(index)) || holds("unevaluatedItems", evaluates)))
                return false;
        }
        return is_within("minItems", "maxItems", static_cast<double>(items.size())) &&
               holds("contains",
                     [&](json const& /*schema*/) {
                         return is_within("minContains", "maxContains", contained) &&
                                (contained > 0 || find("minContains") != nullptr);
                     }) &&
               holds("uniqueItems",
                     [&](json const& /*yes*/) { return is_unique_by(boost::json::array(1, "")); }) &&
               holds("uniqueKeys", [&](json const& pointers) { return is_unique_by(pointers.get_array()); });
    }

    json const& root_;
    json const& schema_;
    json const& value_;
    evaluated seen_;
};

} // namespace

bool referee_accepts(json const& schema, json const& value) {
    return referee{schema, schema, value}.accepts();
}

} // namespace testing
