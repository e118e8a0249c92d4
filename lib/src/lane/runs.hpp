#pragma once

#include "lane/walker_suspects.hpp"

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

template <class Bytes, run_layout Layout>
[[gnu::noinline]] std::size_t check_run(lane_job const& job, std::string_view text, std::size_t from,
                                        std::size_t stop, lane_run& out) {
    walker<Bytes> walking{job, text, out};
    std::size_t const slots = job.plan->demands.slots.size();
    auto const offset_of = [&](char const* at) { return static_cast<std::uint32_t>(at - text.data()); };
    constexpr char separator = Layout == run_layout::lines ? '\n' : ',';
    std::size_t keys_used = 0;
    while (from < stop) {
        char const* const start = text.data() + from;
        char const* const at =
            Layout == run_layout::members ? skip_name(start, walking, job) : walking.skip_space(start);
        if (at == nullptr)
            break;
        if (keys_used + slots > out.keys.size()) [[unlikely]]
            out.keys.resize(2 * keys_used + slots);
        char const* end = walking.item(start, at, slots == 0 ? nullptr : out.keys.data() + keys_used);
        if (end == nullptr)
            break;
        bool const is_separated = Layout != run_layout::sequence && *end == separator;
        if (Layout == run_layout::lines && !is_separated)
            end = walking.skip_space(end);
        if (static_cast<std::uint64_t>(end - start) > job.limits.string_size ||
            !(is_separated || ends_item(end, text, job)))
            break;
        out.items.push_back({offset_of(at), offset_of(end)});
        keys_used += slots;
        if (Layout == run_layout::lines)
            from = offset_of(end) + (*end == '\n' ? 1 : 0);
        else if (end = walking.skip_space(end); Layout == run_layout::sequence)
            from = offset_of(end);
        else
            from = *end == ',' ? offset_of(walking.skip_space(end + 1)) : std::string_view::npos;
        stop = walking.has_filled_run() ? 0 : stop;
    }
    if (!out.notable.empty() && out.notable.back().row == out.items.size())
        out.notable.pop_back();
    return from;
}

template <class Bytes>
std::size_t check_items(lane_job const& job, std::string_view text, std::size_t from, std::size_t stop,
                        lane_run& out) {
    workspace_loan const loan;
    switch (job.layout) {
    case run_layout::items: return check_run<Bytes, run_layout::items>(job, text, from, stop, out);
    case run_layout::members: return check_run<Bytes, run_layout::members>(job, text, from, stop, out);
    case run_layout::lines: return check_run<Bytes, run_layout::lines>(job, text, from, stop, out);
    default: return check_run<Bytes, run_layout::sequence>(job, text, from, stop, out);
    }
}

template <class Bytes>
constexpr kernel make_kernel(std::string_view name) {
    return {name, check_items<Bytes>, scanner<Bytes>::find_end, scanner<Bytes>::advance};
}

} // namespace sluice::detail
