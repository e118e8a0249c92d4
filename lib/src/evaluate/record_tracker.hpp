#pragma once

#include "evaluate/result_builder.hpp"
#include "evaluate/setup.hpp"

namespace sluice::detail {

/// Where a value stands that is about to stream.
struct value_context {
    item_constraints const* constraints = nullptr;
    bool within_line = false;
    bool skips_bad_tokens = false;
    std::uint64_t held_from = unbounded; ///< The text from there on is held, whatever is in the value.
    std::uint64_t divided_from = 0;      ///< No range is offered before this offset.

    // At the top level.
    bool is_sequence = false;
    record_style style = record_style::compact; ///< If it is a record.

    // In a range of children, where the value also becomes a row of the result's items.
    std::uint64_t depth = 0;
    selection selected = {};
    member_name name = {};
};

/// Listens to an event engine as one value streams. It finds the records in the value, and turns them and the
/// errors into a result.
class record_tracker final : engine_listener {
public:
    record_tracker(evaluation_setup const& setup, run_resources const& resources, result_builder& out)
        : engine{*this, resources, setup.for_engine()}, setup_{setup}, out_{out} {}

    event_engine engine;
    excerpt text; ///< It reaches back to `held_from()`.
    /// The paths of the record selector that have found something in the value.
    std::uint64_t found_paths = 0;

    /// Set while a range is merged, whose records are in the result ahead of their events.
    struct merge_state {
        std::uint64_t records_before = 0; ///< How many count as ended.
        bool has_records = false;
    };
    std::optional<merge_state> merging;

    void begin(value_context const& context);
    [[nodiscard]] value_context const& context() const { return context_; }
    /// Drops the open values, but not the record that was open.
    void drop_values() {
        engine.reset();
        selections_.clear();
        merging.reset();
    }
    void reset() {
        drop_values();
        record_.reset();
    }

    /// The selector's paths that have led to the innermost container.
    [[nodiscard]] selection container() const {
        return selections_.size() == engine.stack.depth() ? selections_.back() : selection{};
    }
    [[nodiscard]] std::optional<std::uint64_t> open_record() const {
        return record_ ? std::optional{record_->number} : std::nullopt;
    }
    /// Where the text begins that a record or a key function needs, or `unbounded`.
    [[nodiscard]] std::uint64_t held_from() const;
    void lose_text() { is_text_lost_ = true; }
    /// Ends the record, if any, that was open when its value was dropped.
    void end_abandoned(std::uint64_t end);

    void add(batch_event const& head, batch_event_text const& words = {}) {
        out_.add_at(merging ? merging->records_before : out_.next_record(), head, words);
    }
    void defer_records_if_needed() {
        if (!defers_records_ && engine.rows().has_pending_errors()) {
            defers_records_ = true;
            add({batch_event::type::defer_records});
        }
    }
    void hand_over_if_full() {
        if (!merging || !merging->has_records)
            out_.hand_over_if_full();
    }

private:
    struct record_state {
        std::uint64_t number;
        std::size_t depth;
        position start;
        bool is_held;
    };

    void on_error(pending_error const& found) override;
    void on_final_length(pending_error const& surplus, std::uint64_t length) override {
        add(batch_event::final_length_of(surplus, length), {.pointer = surplus.path.pointer});
    }
    value_request on_begin(value_start const& value) override;
    void on_end(value_end const& value) override;
    std::string_view text_between(std::uint64_t begin, std::uint64_t end) override {
        return text.between(begin, end);
    }

    void add_place(batch_event::type is, position const& start) {
        engine.report.write_path(place_, engine.stack.depth() + 1);
        add({is, start, out_.next_record()}, {.path = place_.path, .pointer = place_.pointer});
    }
    void end_record(value_end const& value);
    void add_record(evaluated_item const& row, std::uint64_t end, record_style style);

    evaluation_setup const& setup_;
    result_builder& out_;
    value_context context_;
    std::vector<selection> selections_; ///< The open containers that lead to records.
    std::optional<record_state> record_;
    bool is_text_lost_ = false;
    bool defers_records_ = false;
    value_path place_;
    std::string location_;
};

} // namespace sluice::detail
