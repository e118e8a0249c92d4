#include "syntax/diagnosis.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "value/json_text.hpp"
#include "value/utf8.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t max_utf8_sequence_size = 4;

read_failure malformed(std::string message) {
    return {read_failure::cause::malformed, {}, std::move(message)};
}
read_failure skippable(std::string message, std::size_t size) {
    return {read_failure::cause::malformed, {}, std::move(message), false, size};
}

read_failure cut_short(std::string message) {
    return {read_failure::cause::cut_short, {}, std::move(message)};
}

/// Whether more bytes could make a character of `rest`.
bool may_be_cut_character(std::string_view rest) {
    return rest.size() < max_utf8_sequence_size && byte_of(rest.front()) >= 0xC2 &&
           std::ranges::all_of(rest.substr(1), is_continuation);
}

/// Whether more bytes could change the verdict on the escape that `rest` starts with.
bool may_be_cut_escape(std::string_view rest) {
    if (is_high_surrogate(static_cast<char32_t>(read_code_unit(rest))))
        rest.remove_prefix(6);
    constexpr std::string_view whole = "\\u0000";
    return rest.size() < whole.size() && read_code_unit(std::string{rest}.append(whole, rest.size())) >= 0;
}

/// A first byte and the continuation bytes after it count as one error, so it may take more input to tell.
std::optional<read_failure> not_utf8(std::string_view rest, bool is_last) {
    if (rest.starts_with(undecodable_mark))
        return skippable("these bytes are no character of the input's encoding; if it has another, name it "
                         "with --encoding",
                         undecodable_mark.size());
    std::size_t const max_size = std::clamp(std::countl_one(byte_of(rest.front())), 1, 4);
    std::size_t size = 1;
    while (size < std::min(max_size, rest.size()) && is_continuation(rest[size]))
        ++size;
    if (size == rest.size() && size < max_size && !is_last)
        return std::nullopt;
    if (size >= 2 && byte_of(rest[0]) == 0xED && byte_of(rest[1]) >= 0xA0)
        return skippable("unpaired surrogate: half of a UTF-16 pair is not a character", size);
    return skippable(
        fmt::format(
            "byte 0x{:02X} is not valid UTF-8; if the input has another encoding, name it with --encoding",
            byte_of(rest.front())),
        size);
}

/// Only the backslash is skipped, and a `u` after it. What follows is read as the string goes on.
read_failure bad_escape(std::string_view rest) {
    if (read_code_unit(rest) >= 0)
        return skippable(fmt::format("unpaired surrogate {} in a string", rest.substr(0, 6)), 6);
    if (rest[1] == 'u')
        return skippable("invalid escape in a string: \\u needs four hexadecimal digits", 2);
    std::string_view const shown = rest[1] > ' ' && rest[1] < '\x7F' ? rest.substr(0, 2) : "";
    return skippable(fmt::format("invalid escape {}{}in a string; a backslash is written \\\\", shown,
                                 shown.empty() ? "" : " "),
                     is_one_of(rest[1], "\r\n") ? 0 : 1);
}

std::string_view expectation(expecting next, char closer) {
    switch (next) {
    case expecting::value: return "a value";
    case expecting::first_item: return "a value or ']'";
    case expecting::first_name: return "a member name in double quotes or '}'";
    case expecting::name: return "a member name in double quotes";
    case expecting::colon: return "':' after the member name";
    case expecting::comma: break;
    }
    return closer == ']' ? "',' or ']'" : closer == '}' ? "',' or '}'" : "nothing more after the value";
}

read_failure bad_word(std::string_view word) {
    std::string lower{word.substr(word.front() == '-' || word.front() == '+' ? 1 : 0)};
    std::ranges::transform(lower, lower.begin(), to_lower);
    if (lower == "nan" || lower == "infinity" || lower == "inf")
        return skippable(fmt::format("{} is not a JSON number; write null or a string", word), word.size());
    if (lower == "true" || lower == "false" || lower == "null" || lower == "none" || lower == "undefined")
        return malformed(fmt::format("{} is not JSON; the literals are true, false and null", word));
    if (lower.size() > 1 && lower[0] == '0' && is_digit(lower[1]))
        return malformed(fmt::format("malformed number {}: leading zeros are not allowed", shortened(word)));
    if (!is_letter(word.front()) && word.front() != '_')
        return malformed(fmt::format("malformed number {}", shortened(word)));
    return malformed(
        fmt::format("expected a value, got the bare word {}; strings need double quotes", in_quotes(word)));
}

/// Whether more bytes could make a number or a literal of `word`.
bool may_be_cut_word(std::string_view word) {
    constexpr std::array<std::string_view, 3> literals{"true", "false", "null"};
    return std::ranges::any_of(literals, [&](auto literal) { return literal.starts_with(word); }) ||
           std::ranges::all_of(word, [](char c) { return is_digit(c) || is_one_of(c, "+-.eE"); });
}

std::optional<read_failure> diagnose_character(std::string_view rest, bool is_last, expecting next,
                                               char closer) {
    std::size_t const size = utf8_sequence_size(rest);
    if (size == 0) {
        std::optional<read_failure> const found =
            may_be_cut_character(rest) && !is_last ? std::nullopt : not_utf8(rest, is_last);
        return found ? std::optional{malformed(found->message)} : std::nullopt;
    }
    std::string_view const character = rest.substr(0, size);
    if (rest == "/" && !is_last)
        return std::nullopt;
    if (rest.starts_with("//") || rest.starts_with("/*") || character == "#")
        return malformed("comments are not allowed in JSON");
    if (character == "/" && closer == '\0' && next == expecting::value)
        return malformed("this looks like a file's path, not JSON");
    if (character == "'")
        return malformed("single quotes are not JSON; strings and names need double quotes");
    if (character == "“" || character == "”")
        return malformed("typographic quotes are not JSON; strings and names need plain double quotes");
    if (character == "<" && closer == '\0')
        return malformed("this looks like HTML or XML, not JSON; it may be an error page");
    if (character == byte_order_mark)
        return malformed("a byte-order mark stands inside a value");
    if (character == "\u00A0")
        return malformed("a no-break space (U+00A0) is not JSON white space");
    std::string got = character == "\"" ? "a string" : in_quotes(character);
    if (byte_of(character.front()) < ' ')
        got = fmt::format("the control character U+{:04X}", byte_of(character.front()));
    return malformed(fmt::format("expected {}, got {}", expectation(next, closer), got));
}

} // namespace

bool starts_value(char c) {
    return is_digit(c) || is_one_of(c, "{[\"-tfn");
}

bool is_word_byte(char c) {
    return is_alphanumeric(c) || c == '.' || c == '-' || c == '+' || c == '_';
}

std::size_t word_size(std::string_view text) {
    return static_cast<std::size_t>(std::ranges::find_if_not(text, is_word_byte) - text.begin());
}

std::optional<read_failure> diagnose_in_string(std::string_view rest, bool is_last) {
    if (rest.empty() || may_be_cut_character(rest) || (rest.front() == '\\' && may_be_cut_escape(rest)))
        return is_last ? std::optional{cut_short("in a string")} : std::nullopt;
    if (rest.front() == '\\')
        return bad_escape(rest);
    if (byte_of(rest.front()) >= ' ')
        return not_utf8(rest, is_last);
    // A line break most likely shows a missing quote, and two NULs a hole in the file. After either, the
    // structure is lost, so the error cannot be skipped.
    if (rest.size() == 1 && rest.front() == '\0' && !is_last)
        return std::nullopt;
    bool const is_line_break = is_one_of(rest.front(), "\r\n");
    return skippable(fmt::format("raw control character U+{:04X} in a string; it must be escaped{}",
                                 byte_of(rest.front()),
                                 is_line_break ? ", unless a closing quote is missing" : ""),
                     is_line_break || rest.starts_with(std::string_view{"\0\0", 2}) ? 0 : 1);
}

std::optional<read_failure> diagnose_token(std::string_view rest, bool is_last, expecting next, char closer) {
    if (rest.empty())
        return is_last ? std::optional{cut_short(fmt::format("before {}", expectation(next, closer)))}
                       : std::nullopt;
    std::string_view const word = rest.substr(0, word_size(rest.substr(0, readable_size + 1)));
    if (word.empty())
        return diagnose_character(rest, is_last, next, closer);
    if (word.size() == rest.size() && !is_last)
        return std::nullopt;
    if (next != expecting::value && next != expecting::first_item)
        return malformed(fmt::format("expected {}, got {}", expectation(next, closer), in_quotes(word)));
    if (is_last && word_size(rest) == rest.size() && may_be_cut_word(rest) &&
        (closer != '\0' || is_letter(word[0])))
        return cut_short("in a value");
    return bad_word(word);
}

} // namespace sluice::detail
