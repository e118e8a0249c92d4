#pragma once
// Finds where values and members end in a padded text, by quotes and brackets alone. Nothing here tells
// whether they are well formed.

#include <algorithm>
#include <optional>

#include "syntax/diagnosis.hpp"
#include "value/bytes.hpp"
#include "value/position.hpp"

namespace sluice::detail {

/// How the values of a range follow one another.
enum class range_layout : std::uint8_t {
    items,    ///< With commas between them.
    members,  ///< With commas between them, and each after its name.
    lines,    ///< One on each line.
    sequence, ///< With any white space between them.
};

/// How soon more input will come.
enum class input_state : std::uint8_t { flowing, paused, ended };

/// A longer value is not waited for. It streams, and the containers inside it are divided into ranges.
inline constexpr std::uint64_t max_whole_value_size = 1U << 20U;

/// The offset after any white space. With `within_line`, it stops at a newline.
inline std::uint64_t after_space(excerpt text, std::uint64_t offset, bool within_line = false) {
    for (char c = 0; (c = *text.at(offset)) == ' ' || c == '\t' || c == '\r' || (c == '\n' && !within_line);)
        ++offset;
    return offset;
}

/// The end of the value at `start`. Nothing if the text does not show it soon enough.
inline std::optional<std::uint64_t> find_value_end(kernel const& by, excerpt text, std::uint64_t start) {
    std::string_view const rest = text.from(start).substr(0, 2 * max_whole_value_size);
    extent_scan scan;
    bool const is_word = rest.empty() || (rest.front() != '"' && (rest.front() | ' ') != '{');
    std::size_t const size = is_word ? word_size(rest) : by.find_end(scan, rest);
    return size < rest.size() || (size == rest.size() && !is_word) ? std::optional{start + size}
                                                                   : std::nullopt;
}

struct member_start {
    std::string_view name; ///< As it is written between the quotes.
    std::uint64_t value = 0;
    bool has_colon = false;
};

/// The member whose name starts at `start`. Nothing if the text ends before its value starts.
inline std::optional<member_start> find_member_start(kernel const& by, excerpt text, std::uint64_t start,
                                                     bool within_line = false) {
    std::optional<std::uint64_t> const end = find_value_end(by, text, start);
    std::uint64_t const colon = end ? after_space(text, *end, within_line) : text.end;
    std::uint64_t const value = colon != text.end ? after_space(text, colon + 1, within_line) : text.end;
    if (value == text.end)
        return std::nullopt;
    return member_start{text.between(start + 1, *end - 1), value, *text.at(colon) == ':'};
}

/// Calls `visit(member)` for the members of the object at `start`, until that returns false. Returns whether
/// the object's end was reached.
template <class Visit>
bool for_each_member(kernel const& by, excerpt text, std::uint64_t start, Visit visit) {
    std::uint64_t at = after_space(text, start + 1);
    while (*text.at(at) == '"') {
        std::optional<member_start> const member = find_member_start(by, text, at);
        std::optional<std::uint64_t> const end =
            member && visit(*member) ? find_value_end(by, text, member->value) : std::nullopt;
        if (!end)
            return false;
        if (at = after_space(text, *end); *text.at(at) == ',')
            at = after_space(text, at + 1);
    }
    return *text.at(at) == '}';
}

/// Waits for the rest of a value, without looking at its start again for each few bytes that arrive.
class partial_value {
public:
    /// The value at `start` is not whole. Returns whether to wait for it.
    bool begin_waiting(std::uint64_t start, excerpt text, input_state more) {
        constexpr std::uint64_t cheap_to_retry = 4096;
        std::uint64_t const size = text.end - start;
        start_ = start;
        retry_at_ = start + std::min(size < cheap_to_retry ? size + 1 : 2 * size, max_whole_value_size);
        return is_waiting(start, text, more);
    }

    [[nodiscard]] bool is_waiting(std::uint64_t start, excerpt text, input_state more) const {
        return start == start_ && text.end < retry_at_ && more == input_state::flowing;
    }

private:
    std::uint64_t start_ = unbounded;
    std::uint64_t retry_at_ = 0;
};

} // namespace sluice::detail
