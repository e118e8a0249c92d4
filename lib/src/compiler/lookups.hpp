#pragma once
// The look-ups in a schema's tree that most stages of the compiler need.

#include <algorithm>

#include "syntax/tree.hpp"
#include "value/pointer.hpp"

namespace sluice::detail {

inline bool is_among(std::string_view text, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, text) != words.end();
}

/// The object's member of that name, or null if it is missing or has another type.
inline tree const* typed_member(tree const& object, std::string_view name, kind_set kinds) {
    tree const* const member = object.find(name);
    return member != nullptr && member->is(kinds) ? member : nullptr;
}

/// The path segment from an object to its member, such as `/items`.
inline std::string segment_to(tree const& member) {
    return pointer_below({}, member.name);
}

/// The path segment from an object or an array to one of its children.
inline std::string segment_to(tree const& parent, tree const& child) {
    auto const index = static_cast<std::uint64_t>(&child - parent.children.data());
    return parent.is(kind::array) ? pointer_below({}, index) : segment_to(child);
}

} // namespace sluice::detail
