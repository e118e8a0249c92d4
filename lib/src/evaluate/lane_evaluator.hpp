#pragma once

#include "evaluate/notable_items.hpp"

namespace sluice::detail {

/// Offers values to the fast lane, and adds those that it takes to a result.
class lane_evaluator {
public:
    /// Without resources for explaining faults, it takes only valid values.
    explicit lane_evaluator(evaluation_setup const& setup, resources const* allowed = nullptr);

    struct request {
        run_layout layout = run_layout::items;
        bool within_line = false;
        std::uint64_t depth = 0;
        item_demands const* items = nullptr;
        item_demands const* records = nullptr; ///< Null unless the values are records.
        record_style style = record_style::compact;
        bool ends_input = false;
        std::function<bool(std::string_view)> const* takes_name = nullptr;
    };

    struct progress {
        std::size_t count = 0;
        position end;           ///< Of the last value; between lines, where the next line starts.
        std::uint64_t next = 0; ///< Where the next value would start; unbounded if no separator leads to it.
        bool has_refused = false; ///< It has looked at the next value.
    };

    /// Takes the values from `from` on that start before `stop`, though not very many.
    progress run(request const& asked, excerpt text, position const& from, std::uint64_t stop,
                 result_builder& out);

private:
    void choose_plan(request const& asked);
    /// Cuts the run short before a notable item that must stream. Returns where that starts.
    std::optional<std::size_t> add_notable(request const& asked, excerpt text, position const& from,
                                           result_builder& out);
    void find_starts(request const& asked, excerpt text, position at, bool has_newlines);
    void add_rows(item_table& table, std::size_t first_slot, std::size_t slot_count, excerpt text);
    void add_items(request const& asked, excerpt text, position const& from, bool has_newlines,
                   result_builder& out);
    void add_text(request const& asked, excerpt text, record_table& out) const;

    evaluation_setup const& setup_;
    lane_job job_;
    lane_demands demands_;
    lane_plans plans_;
    resources const* resources_;
    std::unique_ptr<notable_items> notable_; ///< Made when first needed.
    lane_run run_;
    std::vector<position> starts_;
    std::vector<item_key> keys_;
    std::vector<std::string> key_texts_;
    unsigned misses_ = 0;
    unsigned skipped_turns_ = 0;
};

} // namespace sluice::detail
