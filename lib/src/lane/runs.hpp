#pragma once

#include "lane/walker.hpp"

namespace sluice::detail {

/// Without the byte after it, a number may not be whole.
inline bool ends_item(char next, lane_job const& job) {
    if (job.between == separator::newline)
        return next == '\n';
    if (next == '\n')
        return !job.within_line;
    return is_space(next) || (job.between == separator::comma && (next == ',' || next == ']'));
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
        char const* const at = text.data() + from;
        for (std::size_t slot = 0; slot < slots; ++slot)
            out.keys.emplace_back();
        char const* end = walking.item(at, slots == 0 ? nullptr : &out.keys[out.keys.size() - slots]);
        if (end != nullptr && job.between == separator::newline && *end != '\n')
            end = walking.skip_space(end);
        if (end == nullptr || static_cast<std::uint64_t>(end - at) > job.limits.string_size ||
            !ends_item(*end, job))
            break;
        out.items.push_back({offset_of(at), offset_of(end)});
        if (job.between != separator::comma)
            from = offset_of(scanner<Bytes>::skip_space(end + 1, '\n'));
        else if (end = walking.skip_space(end); *end == ',')
            from = offset_of(walking.skip_space(end + 1));
        else
            from = std::string_view::npos;
    }
    out.keys.resize(out.items.size() * slots);
    return from;
}

template <class Bytes>
constexpr kernel make_kernel(std::string_view name) {
    return {name, check_items<Bytes>, scanner<Bytes>::find_end, scanner<Bytes>::advance};
}

} // namespace sluice::detail
