#pragma once
// Gives the errors of a value that the fast lane has not passed. The lane says only which parts of it fail
// which nodes. The event engine reads just those, and so makes the errors that it would for the whole:
//
//     {"id": 7, "tags": ["a", 5], "note": "…"}     tags[1] fails the node for an item: the engine reads the 5
//                                                  the object lacks a member: the engine hears only names
//
// lane/failure_log.hpp says when a part may stand for the whole.

#include "evaluate/engine_reader.hpp"
#include "evaluate/result_builder.hpp"
#include "lane/lane.hpp"

namespace sluice::detail {

class explainer final : engine_listener {
public:
    explainer(evaluation_setup const& setup, run_resources const& resources);

    /// A value of a scan, whose offsets count from the start of `text`.
    struct value {
        scan_result const& scan;
        unusual_value const& unusual;
        excerpt text;
        position start;
        bool is_member = false;
        bool is_record = false;
        bool is_one_line = false;
    };

    /// Adds the errors to the result in `out`, ahead of the value's row. Returns a reason if the engine must
    /// read the whole value instead. It may throw `over_budget`.
    std::optional<fallback> explain(value const& invalid, result_builder& out);
    [[nodiscard]] bool has_found_errors() const { return engine_.report.queue.certain_count() != 0; }

private:
    void locate(failed_part const& part);
    bool read_part(failed_part const& part, position const& start);
    void read_names(failed_part const& part, position const& start, std::uint64_t end);
    void add(batch_event head, pending_error const& found) {
        head.starts_at_record = value_->is_record && setup_.options.scope == schema_scope::as_array;
        out_->add_ahead(value_->unusual.row, value_->is_record, head, batch_event_text::of(found, location_));
    }

    void on_error(pending_error const& found) override {
        has_met_limit_ |= found.head.code == "limit";
        add(batch_event::of(found), found);
    }
    void on_final_length(pending_error const& surplus, std::uint64_t length) override {
        add(batch_event::final_length_of(surplus, length), surplus);
    }
    value_request on_begin(value_start const& /*value*/) override {
        return {.constraints = {&constraints_}, .failed_by_tag = failed_by_tag_};
    }
    std::string_view text_between(std::uint64_t begin, std::uint64_t end) override {
        return value_->text.between(begin, end);
    }

    evaluation_setup const& setup_;
    run_resources resources_;
    event_engine engine_;
    engine_reader reader_;
    item_constraints constraints_;
    branch_table const* failed_by_tag_ = nullptr;
    std::string name_;
    std::string location_;

    // For the listener's calls, while a value is explained.
    value const* value_ = nullptr;
    result_builder* out_ = nullptr;
    bool has_met_limit_ = false;
};

} // namespace sluice::detail
