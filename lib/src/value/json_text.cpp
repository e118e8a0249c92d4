#include "value/json_text.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "value/plain_text.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

constexpr std::string_view escape_letters = "\"\\/bfnrt";
constexpr std::string_view escape_values = "\"\\/\b\f\n\r\t";

/// How many leading bytes are ASCII that stands for itself inside a string.
std::size_t plain_prefix(std::string_view text) {
    std::size_t at = 0;
    while (at + 16 <= text.size() && is_plain_block<written::in_string>(text.data() + at))
        at += 16;
    while (at < text.size() && is_plain_byte<written::in_string>(text[at]))
        ++at;
    return at;
}

/// Controls, line separators, and the marks that reorder or hide text.
bool steers_display(char32_t point) {
    return point < 0x20 || (point >= 0x7F && point <= 0x9F) || (point >= 0x2028 && point <= 0x202E) ||
           (point >= 0x2066 && point <= 0x2069) || point == 0xFEFF;
}

void append_escape(std::string& out, char32_t point) {
    auto const letter = point < 0x80 ? escape_values.find(static_cast<char>(point)) : std::string_view::npos;
    if (letter != std::string_view::npos)
        out += {'\\', escape_letters[letter]};
    else
        out += fmt::format("\\u{:04x}", std::uint32_t{point});
}

void append_escaped(std::string& out, std::string_view text, bool inside_quotes) {
    for (;;) {
        std::size_t const plain = plain_prefix(text);
        out.append(text.data(), plain);
        text.remove_prefix(plain);
        if (text.empty())
            return;
        std::size_t const size = utf8_sequence_size(text);
        if (size == 0) {
            append_code_point(out, 0xFFFD);
            text.remove_prefix(1);
            continue;
        }
        char const* at = text.data();
        char32_t const point = take_code_point(at);
        if (steers_display(point) || (inside_quotes && (point == '"' || point == '\\')))
            append_escape(out, point);
        else
            out.append(text.data(), size);
        text.remove_prefix(size);
    }
}

} // namespace

int read_code_unit(std::string_view text) {
    if (text.size() < 6 || text[0] != '\\' || text[1] != 'u')
        return -1;
    int unit = 0;
    for (char const c : text.substr(2, 4)) {
        if (hex_value(c) < 0)
            return -1;
        unit = unit * 16 + hex_value(c);
    }
    return unit;
}

escape read_escape(std::string_view text) {
    if (text.size() < 2)
        return {};
    if (text[1] != 'u') {
        for (std::size_t i = 0; i < escape_letters.size(); ++i)
            if (escape_letters[i] == text[1])
                return {2, byte_of(escape_values[i])};
        return {};
    }
    int const first = read_code_unit(text);
    auto const unit = static_cast<char32_t>(first);
    if (first < 0 || is_low_surrogate(unit))
        return {};
    if (!is_high_surrogate(unit))
        return {6, unit};
    auto const second = static_cast<char32_t>(read_code_unit(text.substr(6)));
    return is_low_surrogate(second) ? escape{max_escape_size, join_surrogates(unit, second)} : escape{};
}

std::size_t well_formed_prefix(std::string_view inside) {
    std::size_t at = 0;
    for (;;) {
        at += plain_prefix(inside.substr(at));
        if (at == inside.size() || inside[at] == '"' || byte_of(inside[at]) < ' ')
            return at;
        std::string_view const rest = inside.substr(at);
        std::size_t const size = rest.front() == '\\' ? read_escape(rest).size : utf8_sequence_size(rest);
        if (size == 0)
            return at;
        at += size;
    }
}

std::size_t string_end(std::string_view text, std::size_t at) {
    while (at < text.size() && text[at] != '"')
        at += text[at] == '\\' ? 2 : 1;
    return std::min(at + 1, text.size());
}

std::string_view unescaped(std::string_view inside, std::string& scratch) {
    auto backslash = inside.find('\\');
    if (backslash == std::string_view::npos)
        return inside;
    scratch.clear();
    for (; backslash != std::string_view::npos; backslash = inside.find('\\')) {
        scratch.append(inside.data(), backslash);
        escape const found = read_escape(inside.substr(backslash));
        append_code_point(scratch, found.point);
        inside.remove_prefix(backslash + found.size);
    }
    scratch.append(inside);
    return scratch;
}

void append_quoted(std::string& out, std::string_view text) {
    out += '"';
    append_escaped(out, text, true);
    out += '"';
}

void append_printable(std::string& out, std::string_view text) {
    append_escaped(out, text, false);
}

std::string shortened(std::string_view text, std::size_t size) {
    if (text.size() <= size)
        return std::string{text};
    while (size > 0 && is_continuation(text[size]))
        --size;
    return std::string{text.substr(0, size)} + "…";
}

std::string in_quotes(std::string_view text, std::size_t size) {
    std::string out;
    out.reserve(std::min(text.size(), size) + 2);
    append_quoted(out, text.size() <= size ? text : shortened(text, size));
    return out;
}

} // namespace sluice::detail
