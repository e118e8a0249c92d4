#include "framing/range_starts.hpp"

#include "framing/sniff.hpp"

namespace sluice::detail {
namespace {

std::uint64_t guess_line(range_context const& context, excerpt text, std::uint64_t from) {
    for (--from; from < text.end; ++from) {
        from += std::min<std::uint64_t>(text.from(from).find('\n'), text.end - from);
        char const first = from < text.end ? *text.at(from + 1) : '\0';
        // Between pretty-printed values, an indented line is inside one.
        if (context.layout == range_layout::lines ||
            (context.has_separators ? first == record_separator : starts_value(first)))
            return from + 1;
    }
    return unbounded;
}

/// Skips values and their commas. Gives the offset at which that fails, or `limit`.
std::uint64_t after_siblings(range_layout layout, kernel const& by, excerpt text, std::uint64_t at,
                             std::uint64_t limit) {
    for (bool is_name = layout == range_layout::members; at < limit;
         is_name = layout == range_layout::members && !is_name) {
        if (is_name ? *text.at(at) != '"' : !starts_value(*text.at(at)))
            return at;
        std::uint64_t const end = after_space(text, find_value_end(by, text, at).value_or(text.end));
        if (end < text.end && *text.at(end) != (is_name ? ':' : ','))
            return end;
        at = after_space(text, std::min(end + 1, text.end));
    }
    return limit;
}

} // namespace

std::uint64_t guess_range_start(range_context const& context, kernel const& by, excerpt text,
                                std::uint64_t from, std::uint64_t limit, std::uint64_t trusted) {
    constexpr std::size_t max_misses = 256;
    if (from >= text.end || context.is_top_level())
        return from >= text.end ? unbounded : guess_line(context, text, from);
    std::uint64_t comma = from - 1;
    while (comma > text.begin && is_space(*text.at(comma)))
        --comma;
    for (std::size_t misses = 0; misses < max_misses && comma < limit; ++misses) {
        comma += std::min<std::uint64_t>(text.from(comma).find(','), text.end - comma);
        if (comma == text.end)
            break;
        std::uint64_t const start = after_space(text, comma + 1);
        std::uint64_t const enough = std::min(start + trusted, text.end);
        if (comma = after_siblings(context.layout, by, text, start, enough); comma == enough)
            return start;
    }
    return unbounded;
}

} // namespace sluice::detail
