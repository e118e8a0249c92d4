#pragma once

#include "evaluate/explainer.hpp"

namespace sluice::detail {

/// Offers whole values to the fast lane, and adds those that it takes to a result, with their errors.
class lane_evaluator {
public:
    lane_evaluator(evaluation_setup const& setup, run_resources const& resources, result_builder& out);

    struct request {
        range_layout layout = range_layout::items;
        bool within_line = false;
        std::uint64_t depth = 0;
        item_constraints const* items = nullptr;   ///< Never null.
        item_constraints const* records = nullptr; ///< Null unless the values are records.
        record_style style = record_style::compact;
        bool ends_input = false;
        name_filter const* takes_name = nullptr;
    };

    struct progress {
        std::size_t count = 0;
        position end = {};      ///< Of the last value; between lines, where the next line starts.
        std::uint64_t next = 0; ///< Where the next value would start; unbounded if no separator leads to it.
        std::optional<fallback> left = {}; ///< If it has taken none: why not. Nothing if the lane is off.
    };

    /// Takes the values from `from` on that start before `stop`, up to the size of one scan.
    progress take(request const& asked, excerpt text, position const& from, std::uint64_t stop);

private:
    scan_options prepare_scan(request const& asked);
    void explain_values(request const& asked, excerpt text, position at);
    void add_link_results(request const& asked);
    void find_starts(request const& asked, excerpt text, position at, bool has_newlines);
    void add_rows(item_table& table, std::size_t first_slot, std::size_t slot_count, excerpt text);
    void add_records(request const& asked, excerpt text);

    evaluation_setup const& setup_;
    run_resources const& resources_;
    result_builder& out_;
    std::optional<fast_lane> lane_;
    std::unique_ptr<explainer> explainer_; ///< Made when first needed.
    /// What the lane has found in this much text is still in the cache when it is added to the result.
    static constexpr std::uint64_t max_scan_size = 64U << 10U;
    std::uint64_t scan_size_ = max_scan_size;

    // These only keep their memory from call to call.
    scan_rules rules_;
    scan_result scan_;
    std::vector<position> starts_;
    std::vector<item_key> keys_;
    std::vector<std::string> key_texts_;
};

} // namespace sluice::detail
