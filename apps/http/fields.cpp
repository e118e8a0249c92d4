#include "http/fields.hpp"

#include <algorithm>
#include <cctype>

#include <arpa/inet.h>
#include <boost/algorithm/string/predicate.hpp>

namespace sluice::app {
namespace {

bool is_alphanumeric_or(std::string_view marks, std::string_view text) {
    return std::ranges::all_of(text, [&](char c) {
        return std::isalnum(static_cast<unsigned char>(c)) != 0 || marks.find(c) != std::string_view::npos;
    });
}

std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

/// Nothing unless all of `text` is one quoted string.
std::optional<std::string> unquoted(std::string_view text) {
    if (!text.starts_with('"'))
        return std::nullopt;
    std::string content;
    for (std::size_t at = 1; at < text.size(); ++at) {
        if (text[at] == '"')
            return at + 1 == text.size() ? std::optional{content} : std::nullopt;
        if (text[at] == '\\' && at + 1 < text.size())
            ++at;
        content += text[at];
    }
    return std::nullopt;
}

} // namespace

bool is_token(std::string_view text) {
    return !text.empty() && is_alphanumeric_or("!#$%&'*+-.^_`|~", text);
}

bool is_any_of(std::string_view input, std::initializer_list<std::string_view> names_in_any_case) {
    return std::ranges::any_of(
        names_in_any_case, [&](std::string_view known) { return boost::algorithm::iequals(input, known); });
}

std::vector<std::string_view> split_list(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    bool is_quoted = false;
    for (std::size_t start = 0, at = 0; at <= text.size(); ++at) {
        if (at == text.size() || (text[at] == separator && !is_quoted)) {
            if (std::string_view const part = trimmed(text.substr(start, at - start)); !part.empty())
                parts.push_back(part);
            start = at + 1;
        } else if (text[at] == '"') {
            is_quoted = !is_quoted;
        } else if (is_quoted && text[at] == '\\' && at + 1 < text.size()) {
            ++at;
        }
    }
    return parts;
}

std::string_view without_parameters(std::string_view element) {
    return trimmed(element.substr(0, element.find(';')));
}

std::optional<std::string> parameter_of(std::string_view element, std::string_view name) {
    std::optional<std::string> found;
    element.remove_prefix(std::min(element.find(';'), element.size()));
    for (std::string_view const parameter : split_list(element, ';')) {
        std::size_t const equals = parameter.find('=');
        if (equals == std::string_view::npos || !is_any_of(trimmed(parameter.substr(0, equals)), {name}))
            continue;
        std::string_view const text = trimmed(parameter.substr(equals + 1));
        std::string value = unquoted(text).value_or(std::string{text});
        if (found && !is_any_of(*found, {value}))
            throw std::invalid_argument{"a header gives two values for its parameter " + std::string{name}};
        found = std::move(value);
    }
    return found;
}

bool is_parameter(std::string_view text) {
    std::size_t const equals = text.find('=');
    if (equals == std::string_view::npos)
        return is_token(text);
    std::string_view const value = trimmed(text.substr(equals + 1));
    return is_token(trimmed(text.substr(0, equals))) && (is_token(value) || unquoted(value));
}

bool is_host(std::string_view text) {
    if (std::size_t const colon = text.find_last_not_of("0123456789");
        colon != std::string_view::npos && text[colon] == ':')
        text = text.substr(0, colon);
    if (text.starts_with('[') && text.ends_with(']')) {
        // Some clients leave the zone in, as in [fe80::1%25eth0].
        std::size_t const end = std::min(text.find('%'), text.size() - 1);
        in6_addr address{};
        return inet_pton(AF_INET6, std::string{text.substr(1, end - 1)}.c_str(), &address) == 1 &&
               is_alphanumeric_or("%-._~", text.substr(end, text.size() - 1 - end));
    }
    for (std::size_t at = text.find('%'); at != std::string_view::npos; at = text.find('%', at + 1))
        if (std::ranges::count_if(text.substr(at + 1, 2),
                                  [](unsigned char c) { return std::isxdigit(c) != 0; }) != 2)
            return false;
    return is_alphanumeric_or("-._~%!$&'()*+,;=", text);
}

std::optional<std::string_view> first_line(std::string_view text, std::size_t searched) {
    std::size_t const end = text.find('\n', searched);
    if (end == std::string_view::npos)
        return std::nullopt;
    if (end == 0 || text[end - 1] != '\r')
        throw request_error{"a line ends without CR"};
    return text.substr(0, end - 1);
}

} // namespace sluice::app
