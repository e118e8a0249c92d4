#include "framing/extents.hpp"

#include <algorithm>

#include "syntax/diagnosis.hpp"
#include "value/bytes.hpp"

namespace sluice::detail {

std::optional<std::uint64_t> find_value_end(kernel const& by, excerpt text, std::uint64_t start) {
    std::string_view const rest = text.from(start).substr(0, 2 * max_whole_value_size);
    extent_scan scan;
    bool const is_word = rest.empty() || (rest.front() != '"' && (rest.front() | ' ') != '{');
    std::size_t const size = is_word ? word_size(rest) : by.find_end(scan, rest);
    return size < rest.size() || (size == rest.size() && !is_word) ? std::optional{start + size}
                                                                   : std::nullopt;
}

std::optional<member_start> find_member_start(kernel const& by, excerpt text, std::uint64_t start,
                                              bool within_line) {
    std::optional<std::uint64_t> const end = find_value_end(by, text, start);
    std::uint64_t const colon = end ? after_space(text, *end, within_line) : text.end;
    std::uint64_t const value = colon != text.end ? after_space(text, colon + 1, within_line) : text.end;
    if (value == text.end)
        return std::nullopt;
    return member_start{text.between(start + 1, *end - 1), value, *text.at(colon) == ':'};
}

bool partial_value::begin_waiting(std::uint64_t start, excerpt text, input_state more) {
    constexpr std::uint64_t cheap_to_retry = 4096;
    std::uint64_t const size = text.end - start;
    start_ = start;
    retry_at_ = start + std::min(size < cheap_to_retry ? size + 1 : 2 * size, max_whole_value_size);
    return is_waiting(start, text, more);
}

} // namespace sluice::detail
