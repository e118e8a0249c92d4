#pragma once
// What the name of an encoding means: which library's table, with which corrections.
//
// ICU's names lead to IBM's tables, where users mean Microsoft's or the Unicode Consortium's. So a name is
// looked up here first, then in the C library's iconv, and only then in ICU.

#include <span>
#include <string>
#include <string_view>

namespace sluice::detail {

/// Stands for bytes that cannot be decoded. No decoder gives a lone surrogate otherwise.
inline constexpr char32_t bad_bytes = 0xDC01;

/// Set on the character of a `character_addition`, which no correction may change.
inline constexpr char32_t added_flag = 1U << 24U;

/// Where the library gives the characters from `first` to `last`, it should give those from `right` on.
struct character_correction {
    char32_t first;
    char32_t last;
    char32_t right; ///< If this is `bad_bytes`, the whole range is undecodable.
};

/// A character that the library's table lacks.
struct character_addition {
    std::string_view bytes;
    char32_t character;
};

struct encoding_definition {
    char const* iconv_name; ///< Tried first, unless it is empty.
    char const* icu_name;
    std::string_view names = {}; ///< As `plain_encoding_name` gives them, each between spaces.
    std::span<character_correction const> corrections = {};
    std::span<character_addition const> additions = {};
};

/// Only the letters and digits, in lower case, so that `Shift_JIS` is `shift-jis`.
std::string plain_encoding_name(std::string_view name);

/// Null if the name is left to the libraries.
encoding_definition const* find_encoding(std::string_view name);

} // namespace sluice::detail
