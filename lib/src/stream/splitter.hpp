#pragma once

#include <sluice/error.hpp>

#include "events/engine.hpp"
#include "stream/speculation.hpp"

namespace sluice::detail {

/// How soon more input will come.
enum class supply : std::uint8_t { flowing, paused, ended };

/// Offers items to the fast lane, and gives the engine those that pass. The rest are the engine's to read.
class splitter {
public:
    /// `shapes` is null if the lane is off.
    splitter(event_engine& engine, summary& totals, catalog* shapes, lane_job limits);

    /// What a worker has found in the input at hand, or null.
    speculation const* foreseen = nullptr;

    void reset();
    [[nodiscard]] kernel const& lane() const { return lane_; }
    /// What the coming input is likely to need. It has no plan if there is no telling.
    [[nodiscard]] lane_job const& likely_job() const { return job_; }

    enum class outcome : std::uint8_t { took, waits, declined };

    /// The item at `where` is `depth` containers deep. If it `took` some, `where` is the end of the last.
    /// If it `declined`, the engine has been told when to pause next.
    outcome offer(excerpt input, supply more, position& where, separator between, bool within_line,
                  std::size_t depth);

    /// The engine paused at `offset`, and there was no item to offer.
    void pass(std::uint64_t offset);

private:
    bool prepare_job(separator between, bool within_line, std::size_t depth);
    bool take_run(excerpt input, position& where);
    void give(lane_run const& run, std::size_t first, std::size_t last, excerpt text, position& where);
    key_rows keys_of(lane_run const& run, std::size_t first, std::size_t last, char const* text);
    std::optional<std::uint64_t> find_item_end(excerpt input, std::uint64_t start);
    outcome decline(std::uint64_t until);

    event_engine& engine_;
    summary& totals_;
    catalog* shapes_;
    kernel const& lane_ = *chosen_kernel();
    std::uint64_t max_depth_;
    lane_job job_;
    item_demands demands_;
    std::vector<std::shared_ptr<lane_plan const>> plans_; ///< The latest first.
    lane_run run_;
    std::vector<item_key> keys_;
    std::vector<std::string> key_texts_;

    std::uint64_t resume_at_ = 0;
    unsigned misses_ = 0;
    std::uint64_t gained_ = 0; ///< Since the last miss.
    std::pair<std::uint64_t, std::uint64_t>
        refused_; ///< An item's offset, and the end of the input at the time.

    // The search for the end of an item that is not whole yet.
    std::uint64_t awaited_ = unbounded;
    std::uint64_t scanned_to_ = 0;
    extent_scan scan_;
};

} // namespace sluice::detail
