#pragma once
// Reads and writes JSON's strings. A string's inside is its lexeme without the quotes.

#include <cstddef>
#include <string>
#include <string_view>

namespace sluice::detail {

/// The longest escape: a surrogate pair.
inline constexpr std::size_t max_escape_size = 12;

struct escape {
    std::size_t size = 0; ///< 0 if the escape is malformed or cut short.
    char32_t point = 0;
};

/// Reads the escape that `text` starts with.
escape read_escape(std::string_view text);

/// The value of the `\uXXXX` that `text` starts with, or -1.
int read_code_unit(std::string_view text);

/// How many leading bytes of a string's inside are whole, well-formed characters and escapes.
std::size_t well_formed_prefix(std::string_view inside);

/// The offset past the string whose inside starts at `at`, or past the text if it is not closed.
std::size_t string_end(std::string_view text, std::size_t at);

/// The value of a well-formed string's inside. It uses `scratch` only if there are escapes.
std::string_view unescaped(std::string_view inside, std::string& scratch);

/// Appends `text` as a JSON string that is also safe on a terminal.
void append_quoted(std::string& out, std::string_view text);

/// Appends `text` with whatever could steer a terminal escaped.
void append_printable(std::string& out, std::string_view text);

/// How many bytes of a user's text a message shows.
inline constexpr std::size_t readable_size = 60;
/// If two values agree for this many bytes, a message shows them from near their difference.
inline constexpr std::size_t long_value_size = 40;

/// `text`, cut between characters and marked with an ellipsis if it is longer than `size` bytes.
std::string shortened(std::string_view text, std::size_t size = readable_size);

/// `text` shortened and quoted, for a message.
std::string in_quotes(std::string_view text, std::size_t size = readable_size);

} // namespace sluice::detail
