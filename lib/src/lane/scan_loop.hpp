#pragma once
// A kernel's loop over the values of one scan, and what lies between them.

#include "lane/walker.hpp"

namespace sluice::detail::SLUICE_TARGET {

/// Whether a value that ends there is whole: without the byte after it, a number may not be.
inline bool ends_value(char const* end, lane_scan const& scan) {
    scan_options const& options = scan.options;
    if (*end == '\n')
        return options.layout == range_layout::lines || !options.within_line;
    bool const ends_input = options.ends_input && scan.offset_of(end) == scan.text.size();
    switch (options.layout) {
    case range_layout::lines: return ends_input;
    case range_layout::sequence: return is_space(*end) || ends_input || !is_word_byte(end[-1]);
    default: return *end == ',' || is_space(*end) || (*end | ' ') == '}';
    }
}

/// From a member's name to its value. Null if it is malformed, or not for this scan.
inline char const* skip_name(char const* at, walker const& walking, lane_scan const& scan) {
    scanned_string const name = *at == '"' ? scan_string(at + 1) : scanned_string{};
    name_filter const* const takes_name = scan.options.takes_name;
    if (name.end == nullptr || (takes_name != nullptr &&
                                !(*takes_name)(unescaped(text_between(at + 1, name.end), scan.scratch.name))))
        return nullptr;
    char const* const colon = walking.after_space(name.end + 1);
    return *colon == ':' ? walking.after_space(colon + 1) : nullptr;
}

template <range_layout Layout>
[[gnu::noinline]] void scan_values_in(lane_scan& scan) {
    constexpr std::uint64_t max_walk_depth = 400; // It bounds the recursion, residual checks included.
    // A scan stops at this many failed parts, so that the next value has room for its own in the log.
    constexpr std::size_t max_parts_in_scan = 512;
    constexpr char separator = Layout == range_layout::lines ? '\n' : ',';
    walker walking{scan};
    scan_result& out = scan.out;
    walk_scope const scope{static_cast<unsigned>(std::min(scan.options.limits.depth, max_walk_depth)),
                           scan.options.locates_failures};
    std::size_t const slots = scan.plan.rules.slots.size();
    std::size_t keys_used = 0;
    std::size_t next = 0;
    out.left = fallback::malformed;
    while (next < scan.stop && out.parts.size() < max_parts_in_scan) {
        char const* const start = scan.text.data() + next;
        char const* const at =
            Layout == range_layout::members ? skip_name(start, walking, scan) : walking.after_space(start);
        if (keys_used + slots > out.keys.size()) [[unlikely]]
            out.keys.resize(2 * keys_used + slots);
        char const* end =
            at != nullptr ? walking.take(start, at, scope, slots == 0 ? nullptr : out.keys.data() + keys_used)
                          : nullptr;
        if (end == nullptr)
            break;
        bool const is_separated = Layout != range_layout::sequence && *end == separator;
        if (Layout == range_layout::lines && !is_separated)
            end = walking.after_space(end);
        if (static_cast<std::uint64_t>(end - start) > scan.options.limits.string_size ||
            !(is_separated || ends_value(end, scan)))
            break;
        out.values.push_back({scan.offset_of(at), scan.offset_of(end)});
        keys_used += slots;
        if (Layout == range_layout::lines)
            next = scan.offset_of(end) + (*end == '\n' ? 1 : 0);
        else if (end = walking.after_space(end); Layout == range_layout::sequence)
            next = scan.offset_of(end);
        else
            next = *end == ',' ? scan.offset_of(walking.after_space(end + 1)) : std::string_view::npos;
    }
    out.next = next;
}

inline void scan_values(lane_scan& scan) {
    switch (scan.options.layout) {
    case range_layout::items: return scan_values_in<range_layout::items>(scan);
    case range_layout::members: return scan_values_in<range_layout::members>(scan);
    case range_layout::lines: return scan_values_in<range_layout::lines>(scan);
    case range_layout::sequence: return scan_values_in<range_layout::sequence>(scan);
    }
}

} // namespace sluice::detail::SLUICE_TARGET
