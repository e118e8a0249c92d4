#pragma once

#include "evaluate/explainer.hpp"
#include "evaluate/lane_plans.hpp"

namespace sluice::detail {

/// Adds to a result what there is to say of a run's notable items: their errors, and for their containers how
/// each demand came out.
class notable_items final : explainer::sink {
public:
    notable_items(evaluation_setup const& setup, resources const& allowed)
        : setup_{setup}, explainer_{setup, allowed} {}

    /// A run that is not yet in the result.
    struct run {
        lane_run const& found;
        lane_job const& job;
        excerpt text;
        position from;
        item_demands const* items = nullptr;
        item_demands const* records = nullptr; ///< Null unless the items are records.
    };

    /// Returns how many it has dealt with. The next must stream.
    std::size_t add(run const& of, result_builder& out);

private:
    void add_item(run const& of, std::size_t number, position const& start);
    void add_by_demand(run const& of, std::size_t number, position const& start);
    /// Walks the item again, against just these schemas.
    std::size_t explain_under(run const& of, std::size_t number, position const& start);
    void take(fault const& found, finding_text const& text, std::optional<std::uint64_t> length) override;

    evaluation_setup const& setup_;
    explainer explainer_;
    lane_plans plans_;
    lane_demands demands_;
    lane_run again_;
    fault_store store_{explainer_.allowed()};

    // Where the faults of the item at hand go.
    result_builder* out_ = nullptr;
    std::size_t row_ = 0;
    bool is_record_ = false;
    std::optional<std::string_view> name_;
    report_mode mode_ = report_mode::immediate;
    std::shared_ptr<pending_faults> waiting_;
    std::vector<std::pair<bool, link_result>> results_; ///< With whether each is for the records.
    joined_path below_name_;
    std::string name_text_;
};

} // namespace sluice::detail
