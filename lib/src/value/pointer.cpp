#include "value/pointer.hpp"

#include <algorithm>
#include <charconv>

#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t longest_name_in_path = 200;

std::optional<std::uint64_t> as_index(std::string_view name) {
    std::uint64_t index = 0;
    auto const [end, error] = std::from_chars(name.data(), name.data() + name.size(), index);
    if (error != std::errc{} || end != name.data() + name.size() || (name.size() > 1 && name[0] == '0'))
        return std::nullopt;
    return index;
}

bool is_identifier(std::string_view name) {
    return !name.empty() && name.size() <= longest_name_in_path && !is_digit(name.front()) &&
           std::ranges::all_of(name, [](char c) { return is_alphanumeric(c) || c == '_' || c == '$'; });
}

} // namespace

bool is_json_pointer(std::string_view text) {
    for (auto at = text.find('~'); at != std::string_view::npos; at = text.find('~', at + 1))
        if (at + 1 == text.size() || !is_one_of(text[at + 1], "01"))
            return false;
    return text.empty() || text.front() == '/';
}

std::optional<json_pointer> json_pointer::parse(std::string_view text) {
    if (!is_json_pointer(text))
        return std::nullopt;
    json_pointer result{std::string{text}, {}};
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text[at] == '/')
            result.tokens.emplace_back();
        else if (text[at] == '~')
            result.tokens.back().name += text[++at] == '0' ? '~' : '/';
        else
            result.tokens.back().name += text[at];
    }
    for (pointer_token& token : result.tokens)
        token.index = as_index(token.name);
    return result;
}

void append_pointer_step(std::string& pointer, std::string_view name) {
    pointer += '/';
    for (char const c : name) {
        if (c == '~')
            pointer += "~0";
        else if (c == '/')
            pointer += "~1";
        else
            pointer += c;
    }
}

void append_pointer_step(std::string& pointer, std::uint64_t index) {
    pointer += '/';
    pointer += std::to_string(index);
}

void append_path_step(std::string& path, std::string_view name) {
    if (is_identifier(name)) {
        if (!path.empty())
            path += '.';
        path += name;
    } else {
        path += '[';
        path += in_quotes(name, longest_name_in_path);
        path += ']';
    }
}

void append_path_step(std::string& path, std::uint64_t index) {
    path += '[';
    path += std::to_string(index);
    path += ']';
}

} // namespace sluice::detail
