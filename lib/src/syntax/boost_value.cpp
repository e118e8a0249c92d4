#include "syntax/boost_value.hpp"

#include <cmath>
#include <limits>

#include <boost/json/serialize.hpp>
#include <fmt/format.h>

#include "value/bytes.hpp"
#include "value/decimal.hpp"

namespace sluice::detail {

void push_number(boost::json::value_stack& values, std::string_view text) {
    if (std::int64_t value = 0; parse_whole_text(text, value))
        return values.push_int64(value);
    if (std::uint64_t value = 0; parse_whole_text(text, value))
        return values.push_uint64(value);
    double nearest = 0;
    bool const is_in_range = parse_whole_text(text, nearest);
    if (is_in_range && nearest != std::trunc(nearest))
        return values.push_double(nearest);
    // Schemas call `1.0` an integer, so it has to convert to one.
    decimal const number = decimal::parse(text);
    if (auto const whole = number.is_integer() ? number.whole_part() : std::nullopt;
        whole && *whole <= INT64_MAX)
        return values.push_int64(static_cast<std::int64_t>(*whole) * (number.negative ? -1 : 1));
    double const beyond = number.magnitude > 0 ? std::numeric_limits<double>::infinity() : 0.0;
    values.push_double(is_in_range ? nearest : number.negative ? -beyond : beyond);
}

std::string to_json_text(boost::json::value const& root) {
    std::string out;
    // The open containers and the index of the next child of each. A value may nest too deeply for recursion.
    std::vector<std::pair<boost::json::value const*, std::size_t>> open;
    auto const begin = [&](boost::json::value const& value) {
        if (value.is_structured()) {
            out += value.is_object() ? '{' : '[';
            open.emplace_back(&value, 0);
        } else {
            out += value.is_double() ? fmt::format("{}", value.get_double()) : boost::json::serialize(value);
        }
    };
    begin(root);
    while (!open.empty()) {
        auto const [container, index] = open.back();
        auto const* const members = container->if_object();
        if (index == (members != nullptr ? members->size() : container->get_array().size())) {
            out += members != nullptr ? '}' : ']';
            open.pop_back();
            continue;
        }
        ++open.back().second;
        out += index == 0 ? "" : ",";
        if (members != nullptr)
            out.append(boost::json::serialize(members->begin()[index].key())).push_back(':');
        begin(members != nullptr ? members->begin()[index].value() : container->get_array()[index]);
    }
    return out;
}

} // namespace sluice::detail
