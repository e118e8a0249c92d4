#pragma once
// A worker cannot know where its block's first item starts, so it guesses. What it finds is only a cache: "an
// item that starts at this byte is valid". The calling thread uses an entry when it arrives at that very
// byte, so a wrong guess costs time and changes nothing.

#include "lane/lane.hpp"

namespace sluice::detail {

struct speculation {
    lane_job job;
    std::uint64_t offset = 0; ///< Of the text in the stream.
    lane_run found;
    std::vector<std::size_t> run_ends; ///< Within a run, each item follows the last after a proper separator.

    void clear();
    void run(kernel const& lane, std::string_view text);
};

} // namespace sluice::detail
