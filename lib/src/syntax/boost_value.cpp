#include "syntax/boost_value.hpp"

#include <array>
#include <cmath>
#include <limits>

#include <boost/json/serialize.hpp>
#include <fmt/format.h>

#include "syntax/document.hpp"

namespace sluice::detail {
namespace {

class value_builder {
public:
    value_builder() { values_.reset(); }

    bool open(kind_set container, position const& /*start*/) {
        open_.push_back({container, 0});
        return true;
    }
    bool close(std::uint64_t /*end*/) {
        if (open_.back().kind == kind::array)
            values_.push_array(open_.back().size);
        else
            values_.push_object(open_.back().size);
        open_.pop_back();
        return count_value();
    }
    void name(std::string_view text, position const& /*start*/) { values_.push_key(text); }
    static string_needs begin_string(position const& /*start*/) { return {}; }
    bool end_string(scalar const& value, std::uint64_t end) { return whole_scalar(value, {}, end); }
    static bool skips_number(auto... /*size*/) { return false; }
    bool whole_scalar(scalar const& value, position const& /*start*/, std::uint64_t /*end*/) {
        if (value.kind == kind::string)
            values_.push_string(value.text);
        else if (value.number != nullptr)
            push_number(values_, value.text);
        else if (value.kind == kind::boolean)
            values_.push_bool(value.text == "true");
        else
            values_.push_null();
        return count_value();
    }

    boost::json::value take() { return values_.release(); }

private:
    struct level {
        kind_set kind;
        std::size_t size;
    };

    bool count_value() {
        if (!open_.empty())
            ++open_.back().size;
        return true;
    }

    alignas(boost::json::value) std::array<unsigned char, 2048> first_room_{};
    boost::json::value_stack values_{{}, first_room_.data(), first_room_.size()};
    std::vector<level> open_;
};

} // namespace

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

boost::json::value to_boost_value(std::string_view json) {
    value_builder builder;
    read_document(json, builder);
    return builder.take();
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
