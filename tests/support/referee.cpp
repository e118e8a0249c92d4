#include "support/referee.hpp"

#include <algorithm>
#include <cmath>
#include <map>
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

bool has_format(std::string_view text, json const& format) {
    // The generator's only strings that have a format.
    return text == (format == "date" ? "2024-02-29" : "10.0.0.1");
}

/// The first draft that has a keyword.
sluice::dialect draft_of(std::string_view keyword) {
    using enum sluice::dialect;
    static std::map<std::string_view, sluice::dialect> const later{
        {"const", draft6},
        {"contains", draft6},
        {"propertyNames", draft6},
        {"if", draft7},
        {"minContains", draft2019_09},
        {"maxContains", draft2019_09},
        {"unevaluatedItems", draft2019_09},
        {"unevaluatedProperties", draft2019_09},
    };
    return later.contains(keyword) ? later.at(keyword) : draft4;
}

/// What holds for a subschema, from those around it.
struct surroundings {
    json const& root;
    sluice::dialect draft;
    json const* dynamic_target = nullptr; ///< The outermost schema with a dynamic anchor.
};

class referee {
public:
    referee(surroundings around, json const& schema, json const& value)
        : around_{around}, schema_{schema}, value_{value} {}

    bool accepts() {
        if (schema_.is_bool())
            return schema_.get_bool();
        if (around_.dynamic_target == nullptr &&
            (find("$dynamicAnchor") != nullptr || find("$recursiveAnchor") != nullptr))
            around_.dynamic_target = &schema_;
        return keeps_value_rules() && keeps_applicators() && (!value_.is_object() || keeps_object_rules()) &&
               (!value_.is_array() || keeps_array_rules());
    }

private:
    [[nodiscard]] json const* find(std::string_view keyword) const {
        boost::json::object const& keywords = schema_.get_object();
        bool const is_hidden =
            around_.draft <= sluice::dialect::draft7 && keyword != "$ref" && keywords.contains("$ref");
        return is_hidden || around_.draft < draft_of(keyword) ? nullptr : keywords.if_contains(keyword);
    }

    [[nodiscard]] json const& target_of(std::string_view reference) const {
        if (reference.starts_with('#'))
            return around_.root.at_pointer(reference.substr(1));
        return around_.root.at("$defs").at("dynamic_" +
                                           std::string{reference.substr(reference.find(':') + 1)});
    }

    template <class Test>
    bool holds(std::string_view keyword, Test test) {
        return find(keyword) == nullptr || test(*find(keyword));
    }

    bool is_within(char const* min, char const* max, double size) {
        return holds(min, [&](json const& bound) { return size >= number(bound); }) &&
               holds(max, [&](json const& bound) { return size <= number(bound); });
    }

    bool child(json const& schema, json const& value) { return referee{around_, schema, value}.accepts(); }

    bool in_place(json const& schema) {
        referee inner{around_, schema, value_};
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
                   holds("pattern",
                         [&](json const& pattern) {
                             return matches(pattern.get_string(), value_.get_string());
                         }) &&
                   holds("format",
                         [&](json const& format) { return has_format(value_.get_string(), format); });
        }
        return !value_.is_number() ||
               (is_within("minimum", "maximum", number(value_)) &&
                holds("exclusiveMinimum",
                      [&](json const& bound) {
                          return number(value_) > number(bound.is_bool() ? *find("minimum") : bound);
                      }) &&
                holds("exclusiveMaximum",
                      [&](json const& bound) {
                          return number(value_) < number(bound.is_bool() ? *find("maximum") : bound);
                      }) &&
                holds("multipleOf",
                      [&](json const& step) { return std::fmod(number(value_), number(step)) == 0; }));
    }

    bool keeps_applicators() {
        auto const applied = [&](json const& schema) { return in_place(schema); };
        auto const refers_out = [&](json const& /*anchor*/) { return in_place(*around_.dynamic_target); };
        return holds("$ref", [&](json const& to) { return in_place(target_of(to.get_string())); }) &&
               holds("$dynamicRef", refers_out) && holds("$recursiveRef", refers_out) &&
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
        auto const keeps_dependency = [&](auto key, json const& rule) {
            return !members.contains(key) || (rule.is_array() ? has_all(rule) : in_place(rule));
        };
        return is_within("minProperties", "maxProperties", static_cast<double>(members.size())) &&
               holds("required", has_all) && holds_for_each("dependencies", keeps_dependency) &&
               holds_for_each("dependentRequired", keeps_dependency) &&
               holds_for_each("dependentSchemas", keeps_dependency) &&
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

    [[nodiscard]] bool is_ordered_by(boost::json::array const& specifiers) const {
        boost::json::array const& items = value_.get_array();
        std::vector<bool> is_decided(items.size());
        for (json const& specifier : specifiers) {
            json const* before = nullptr;
            for (std::size_t index = 0; index < items.size(); ++index) {
                boost::system::error_code absent;
                json const* const key = items[index].find_pointer(specifier.at("by").get_string(), absent);
                if (key == nullptr || !(key->is_number() || key->is_string()) ||
                    (before != nullptr && before->is_string() != key->is_string()))
                    return false;
                if (before != nullptr && !is_decided[index] && *before != *key) {
                    bool const rises = key->is_string() ? before->get_string() < key->get_string()
                                                        : number(*before) < number(*key);
                    if (rises != (specifier.at("direction") == "asc"))
                        return false;
                    is_decided[index] = true;
                }
                before = key;
            }
        }
        return true;
    }

    bool keeps_array_rules() {
        boost::json::array const& items = value_.get_array();
        bool const has_old_tuple = find("items") != nullptr && find("items")->is_array();
        json const* const tuple = find(has_old_tuple ? "items" : "prefixItems");
        double contained = 0;
        for (std::size_t index = 0; index < items.size(); ++index) {
            auto const evaluates = [&](json const& schema) {
                return child(schema, items[index]) && (seen_.insert(std::to_string(index)), true);
            };
            if (json const* const wanted = find("contains"))
                contained += (around_.draft == sluice::dialect::draft2020_12 ? evaluates(*wanted)
                                                                             : child(*wanted, items[index]))
                                 ? 1
                                 : 0;
            if (!(tuple != nullptr && index < tuple->get_array().size()
                      ? evaluates(tuple->at(index))
                      : holds(has_old_tuple ? "additionalItems" : "items", evaluates)) ||
                !(seen_.contains(std::to_string(index)) || holds("unevaluatedItems", evaluates)))
                return false;
        }
        return is_within("minItems", "maxItems", static_cast<double>(items.size())) &&
               holds("contains",
                     [&](json const& /*schema*/) {
                         return is_within("minContains", "maxContains", contained) &&
                                (contained > 0 || find("minContains") != nullptr);
                     }) &&
               holds("ordering", [&](json const& by) { return is_ordered_by(by.get_array()); }) &&
               holds("uniqueItems",
                     [&](json const& /*yes*/) { return is_unique_by(boost::json::array(1, "")); }) &&
               holds("uniqueKeys", [&](json const& pointers) { return is_unique_by(pointers.get_array()); });
    }

    surroundings around_;
    json const& schema_;
    json const& value_;
    evaluated seen_;
};

} // namespace

bool referee_accepts(json const& schema, json const& value, sluice::dialect draft) {
    return referee{{schema, draft}, schema, value}.accepts();
}

} // namespace testing
