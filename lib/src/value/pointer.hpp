#pragma once
// JSON Pointers (RFC 6901), and the `users[0].email` paths that messages use.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sluice::detail {

/// An error's pointer is cut to this many bytes, so that long names cannot make an error arbitrarily large.
inline constexpr std::size_t max_pointer_size = 1U << 20U;

struct pointer_token {
    std::string name;
    std::optional<std::uint64_t> index; ///< Set if the token can also name an array's item.

    friend bool operator==(pointer_token const&, pointer_token const&) = default;
};

struct json_pointer {
    std::string text;
    std::vector<pointer_token> tokens;

    static std::optional<json_pointer> parse(std::string_view text);
};

bool is_json_pointer(std::string_view text);
/// Throws `std::invalid_argument`.
json_pointer pointer_from_user(std::string_view text);

inline bool lies_at_or_below(std::string_view pointer, std::string_view outer) {
    return pointer.starts_with(outer) && (pointer.size() == outer.size() || pointer[outer.size()] == '/');
}

void append_pointer_segment(std::string& pointer, std::string_view name);
void append_pointer_segment(std::string& pointer, std::uint64_t index);
void append_path_segment(std::string& path, std::string_view name);
void append_path_segment(std::string& path, std::uint64_t index);

/// The path to a value, in both notations: `users[0].email` and `/users/0/email`.
struct value_path {
    std::string path;
    std::string pointer; ///< Right only for its first `max_pointer_size` bytes.

    void clear() {
        path.clear();
        pointer.clear();
    }
    /// Appends a path segment: a member's name or an item's index.
    template <class Segment>
    void append(Segment const& segment) {
        append_path_segment(path, segment);
        if (pointer.size() <= max_pointer_size)
            append_pointer_segment(pointer, segment);
    }
    /// Appends a path that starts at this value.
    void append(std::string_view inner_path, std::string_view inner_pointer) {
        if (!path.empty() && !inner_path.empty() && inner_path.front() != '[')
            path += '.';
        path += inner_path;
        pointer += inner_pointer;
    }
};

template <class Segment>
std::string pointer_below(std::string pointer, Segment const& segment) {
    append_pointer_segment(pointer, segment);
    return pointer;
}

} // namespace sluice::detail
