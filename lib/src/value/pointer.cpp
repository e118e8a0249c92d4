#include "value/pointer.hpp"

#include <algorithm>
#include <stdexcept>

#include "simd/byte_set.hpp"
#include "value/bytes.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t max_name_in_path = 200;

std::optional<std::uint64_t> as_index(std::string_view name) {
    std::uint64_t index = 0;
    bool const has_leading_zero = name.size() > 1 && name.front() == '0';
    return !has_leading_zero && parse_whole_text(name, index) ? std::optional{index} : std::nullopt;
}

bool is_identifier(std::string_view name) {
    static constexpr byte_set identifier_bytes = alphanumeric_bytes.with("_$");
    return !name.empty() && name.size() <= max_name_in_path && !is_digit(name.front()) &&
           identifier_bytes.end_of_run(name, 0) == name.size();
}

} // namespace

json_pointer pointer_from_user(std::string_view text) {
    std::optional<json_pointer> parsed = json_pointer::parse(text);
    if (!parsed)
        throw std::invalid_argument{in_quotes(text) +
                                    " is not a JSON Pointer; one looks like /id or /user/email"};
    return std::move(*parsed);
}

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

void append_pointer_segment(std::string& pointer, std::string_view name) {
    pointer += '/';
    // For a long name, two vector searches are far quicker than the loop.
    if (name.size() > max_name_in_path && name.find('~') == std::string_view::npos &&
        name.find('/') == std::string_view::npos) {
        pointer += name;
        return;
    }
    for (;;) {
        auto const plain = static_cast<std::size_t>(
            std::ranges::find_if(name, [](char c) { return c == '~' || c == '/'; }) - name.begin());
        pointer.append(name.data(), plain);
        if (plain == name.size())
            return;
        pointer += name[plain] == '~' ? "~0" : "~1";
        name.remove_prefix(plain + 1);
    }
}

void append_pointer_segment(std::string& pointer, std::uint64_t index) {
    pointer += '/';
    pointer += std::to_string(index);
}

void append_path_segment(std::string& path, std::string_view name) {
    if (is_identifier(name)) {
        if (!path.empty())
            path += '.';
        path += name;
    } else {
        path += '[';
        path += in_quotes(name, max_name_in_path);
        path += ']';
    }
}

void append_path_segment(std::string& path, std::uint64_t index) {
    path += '[';
    path += std::to_string(index);
    path += ']';
}

} // namespace sluice::detail
