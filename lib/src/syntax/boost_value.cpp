#include "syntax/boost_value.hpp"

#include <charconv>
#include <limits>

#include <boost/json/serialize.hpp>
#include <fmt/core.h>

#include "syntax/tree.hpp"

namespace sluice::detail {
namespace {

template <class Number>
bool parse_as(std::string_view text, Number& value) {
    return std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc{};
}

boost::json::value convert_number(tree const& source) {
    // Schemas call `1.0` an integer, so it has to convert to one.
    if (auto const whole = source.number.whole_part();
        whole && source.is(kind::other_integer) && *whole <= INT64_MAX)
        return static_cast<std::int64_t>(*whole) * (source.number.negative ? -1 : 1);
    if (source.is(kind::plain_integer)) {
        if (std::int64_t value = 0; parse_as(source.text, value))
            return value;
        if (std::uint64_t value = 0; parse_as(source.text, value))
            return value;
    }
    if (double value = 0; parse_as(source.text, value))
        return value;
    double const beyond = source.number.magnitude > 0 ? std::numeric_limits<double>::infinity() : 0.0;
    return source.number.negative ? -beyond : beyond;
}

boost::json::value convert(tree const& source) {
    if (source.is(kind::number))
        return convert_number(source);
    if (source.is(kind::string))
        return boost::json::string{source.text};
    if (source.is(kind::boolean))
        return source.is_true();
    if (source.is(kind::array)) {
        boost::json::array items;
        items.reserve(source.children.size());
        for (tree const& child : source.children)
            items.push_back(convert(child));
        return items;
    }
    if (source.is(kind::object)) {
        boost::json::object members(source.children.size());
        for (tree const& child : source.children)
            members.insert_or_assign(child.name, convert(child));
        return members;
    }
    return nullptr;
}

void append_json(std::string& out, boost::json::value const& value) {
    if (auto const* items = value.if_array()) {
        out += '[';
        for (auto const& item : *items) {
            out += &item == items->begin() ? "" : ",";
            append_json(out, item);
        }
        out += ']';
    } else if (auto const* members = value.if_object()) {
        out += '{';
        for (auto const& member : *members) {
            out += &member == members->begin() ? "" : ",";
            out += boost::json::serialize(member.key());
            out += ':';
            append_json(out, member.value());
        }
        out += '}';
    } else if (auto const* real = value.if_double()) {
        out += fmt::format("{}", *real);
    } else {
        out += boost::json::serialize(value);
    }
}

} // namespace

boost::json::value to_boost_value(std::string_view json) {
    return convert(parse_tree(json));
}

std::string to_json_text(boost::json::value const& value) {
    std::string out;
    append_json(out, value);
    return out;
}

} // namespace sluice::detail
