#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace sluice::detail {

/// A set of JSON types. A single value has exactly one bit.
using kind_set = std::uint8_t;

namespace kind {
inline constexpr kind_set none = 0;
inline constexpr kind_set null = 1U << 0U;
inline constexpr kind_set boolean = 1U << 1U;
/// Written with digits alone, which is what draft 4 calls an integer.
inline constexpr kind_set plain_integer = 1U << 2U;
/// An integer written like `1.0` or `1e3`.
inline constexpr kind_set other_integer = 1U << 3U;
inline constexpr kind_set fraction = 1U << 4U;
inline constexpr kind_set string = 1U << 5U;
inline constexpr kind_set array = 1U << 6U;
inline constexpr kind_set object = 1U << 7U;

inline constexpr kind_set integer = plain_integer | other_integer;
inline constexpr kind_set number = integer | fraction;
inline constexpr kind_set container = array | object;
inline constexpr kind_set scalar = null | boolean | number | string;
inline constexpr kind_set any = 0xFF;
} // namespace kind

struct type_name {
    std::string_view name;
    kind_set kinds;
};

inline constexpr std::array type_names{
    type_name{"object", kind::object},   type_name{"array", kind::array},
    type_name{"string", kind::string},   type_name{"number", kind::number},
    type_name{"integer", kind::integer}, type_name{"boolean", kind::boolean},
    type_name{"null", kind::null},
};

/// The name of one value's type. An integer's is `number`.
constexpr std::string_view type_name_of(kind_set one) {
    return std::ranges::find_if(type_names, [&](type_name const& type) { return (type.kinds & one) != 0; })
        ->name;
}

constexpr kind_set without(kind_set kinds, kind_set removed) {
    return kinds & static_cast<kind_set>(~removed);
}

/// The types that a value starting with this byte can have. Anything unknown counts as a number.
constexpr kind_set kinds_starting_with(char first) {
    switch (first) {
    case '{': return kind::object;
    case '[': return kind::array;
    case '"': return kind::string;
    case 't':
    case 'f': return kind::boolean;
    case 'n': return kind::null;
    default: return kind::number;
    }
}

} // namespace sluice::detail
