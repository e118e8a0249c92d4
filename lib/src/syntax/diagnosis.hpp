#pragma once
// Names the cause of a syntax error. The parser's own position and message depend on where the input was
// cut, so both are worked out again from the last token that was well formed.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "value/position.hpp"

namespace sluice::detail {

/// What the grammar allows next.
enum class expecting : std::uint8_t { value, first_item, first_name, name, colon, comma };

/// Why reading a value stopped for good.
struct read_failure {
    enum class cause : std::uint8_t { malformed, cut_short, limit };

    cause why = cause::malformed;
    position where;
    std::string message;
    bool starts_value = false; ///< The error is in a value that no event has announced.
    /// The size of the error if reading can go on after it, or else 0. Reading can go on after NaN and the
    /// infinities, a trailing comma, and most errors inside a string.
    std::size_t skippable_size = 0;
};

bool starts_value(char c);

/// Whether the byte can continue a number or a bare word.
bool is_word_byte(char c);

/// The size of the number, or of whatever else starts like one, that `text` starts with.
std::size_t word_size(std::string_view text);

// Each of these explains the error that `rest` starts with. It gives nothing if that takes more input,
// which is never so when `is_last`.

std::optional<read_failure> diagnose_in_string(std::string_view rest, bool is_last);

/// `closer` is the bracket that would close the innermost container, or NUL outside any.
std::optional<read_failure> diagnose_token(std::string_view rest, bool is_last, expecting next, char closer);

} // namespace sluice::detail
