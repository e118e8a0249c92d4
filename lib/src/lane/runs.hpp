#pragma once

#include "lane/walker.hpp"

namespace sluice::detail {

/// Whether the item is whole: without the byte after it, a number may not be.
inline bool ends_item(char const* end, std::string_view text, lane_job const& job) {
    if (*end == '\n')
        return job.layout == run_layout::lines || !job.within_line;
    bool const ends_input = job.ends_input && end == text.data() + text.size();
    switch (job.layout) {
    case run_layout::lines: return ends_input;
    case run_layout::sequence: return is_space(*end) || ends_input || !is_word_byte(end[-1]);
    default: return *end == ',' || is_space(*end) || (*end | ' ') == '}';
    }
}

/// From a member's name to its value. Null if it is malformed, or not for this job.
template <class Bytes>
char const* skip_name(char const* at, walker<Bytes> const& walking, lane_job const& job) {
    scanned_string const name = *at == '"' ? scanner<Bytes>::string(at + 1) : scanned_string{};
    if (name.end == nullptr)
        return nullptr;
    if (job.takes_name != nullptr &&
        !(*job.takes_name)(unescaped(text_between(at + 1, name.end), workspace::of_this_thread().name)))
        return nullptr;
    char const* const colon = walking.skip_space(name.end + 1);
    return *colon == ':' ? walking.skip_space(colon + 1) : nullptr;
}

template <class Bytes>
std::size_t check_items(lane_job const& job, std::string_view text, std::size_t from, std::size_t stop,
                        lane_run& out) {
    workspace& scratch = workspace::of_this_thread();
    scratch.digests.clear();
    scratch.marks.clear();
    walker<Bytes> walking{job, text};
    std::size_t const slots = job.plan->demands.slots.size();
    auto const offset_of = [&](char const* at) { return static_cast<std::uint32_t>(at - text.data()); };
    while (from < stop) {
        char const* const start = text.data() + from;
        char const* const at =
            job.layout == run_layout::members ? skip_name(start, walking, job) : walking.skip_space(start);
        if (at == nullptr)
            break;
        for (std::size_t slot = 0; slot < slots; ++slot)
            out.keys.emplace_back();
        char const* end = walking.item(at, slots == 0 ? nullptr : &out.keys[out.keys.size() - slots]);
        if (end != nullptr && job.layout == run_layout::lines && *end != '\n')
            end = walking.skip_space(end);
        if (end == nullptr || static_cast<std::uint64_t>(end - start) > job.limits.string_size ||
            !ends_item(end, text, job))
            break;
        out.items.push_back({offset_of(at), offset_of(end)});
        if (job.layout == run_layout::lines)
            from = offset_of(end) + (*end == '\n' ? 1 : 0);
        else if (end = walking.skip_space(end); job.layout == run_layout::sequence)
            from = offset_of(end);
        else
            from = *end == ',' ? offset_of(walking.skip_space(end + 1)) : std::string_view::npos;
    }
    out.keys.resize(out.items.size() * slots);
    return from;
}

template <class Bytes>
constexpr kernel make_kernel(std::string_view name) {
    return {name, check_items<Bytes>, scanner<Bytes>::find_end, scanner<Bytes>::advance};
}

} // namespace sluice::detail
