#include "http/query.hpp"

#include <algorithm>
#include <charconv>

namespace sluice::app {
namespace {

std::string decoded(std::string_view text, bool plus_is_space) {
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        auto byte = static_cast<unsigned char>(plus_is_space && text[at] == '+' ? ' ' : text[at]);
        if (byte == '%') {
            char const* const digits = text.data() + at + 1;
            if ((at += 2) >= text.size() || std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2)
                throw std::invalid_argument{"the URL has a malformed % escape"};
        }
        plain += static_cast<char>(byte);
    }
    return plain;
}

void apply_parameter(std::string const& name, std::string const& value, settings& to) {
    auto const known = std::ranges::find(all_settings(), name, &setting::name);
    if (known == all_settings().end() || known->belongs_to != setting::owner::request)
        throw std::invalid_argument{"is not a parameter"};
    bool const is_switch = known->value_name.empty();
    if (!is_switch || value.empty() || value == "true" || value == "1")
        known->apply(to, value);
    else if (value != "false" && value != "0")
        throw std::invalid_argument{"takes no value, or true or false"};
}

} // namespace

std::pair<std::string, std::string_view> split_target(std::string_view target) {
    std::size_t const mark = std::min(target.find('?'), target.size());
    return {decoded(target.substr(0, mark), false), target.substr(std::min(mark + 1, target.size()))};
}

void apply_query(std::string_view query, settings& to) {
    while (!query.empty()) {
        std::string_view const parameter = query.substr(0, query.find('&'));
        query.remove_prefix(std::min(parameter.size() + 1, query.size()));
        std::size_t const equals = std::min(parameter.find('='), parameter.size());
        try {
            if (!parameter.empty())
                apply_parameter(decoded(parameter.substr(0, equals), true),
                                decoded(parameter.substr(std::min(equals + 1, parameter.size())), true), to);
        } catch (std::invalid_argument const& failure) {
            throw std::invalid_argument{std::string{parameter} + ": " + failure.what()};
        }
    }
}

} // namespace sluice::app
