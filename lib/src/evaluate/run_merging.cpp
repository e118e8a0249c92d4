// How the value evaluator offers a run of children as a job, and merges the result into its container.

#include "evaluate/value_evaluator.hpp"

namespace sluice::detail {
namespace {

/// Under longer names than these, children are not evaluated apart. A run does not know the names around it,
/// so its own must not be able to reach the limit on all of them.
constexpr std::uint64_t max_names_above_run = min_names_limit / 4;

/// A run with records is merged all at once, and each of its errors gets the container's path. So under a
/// long path, those must be few.
bool has_room_for_paths(batch_result const& run, bool has_keys, std::uint64_t path_size) {
    constexpr std::uint64_t usual_path_size = 256;
    constexpr std::uint64_t max_paths_in_result = 4U << 20U;
    std::uint64_t const errors = run.findings.size() + (has_keys ? run.items.count : 0);
    return run.records.rows.count == 0 || path_size <= usual_path_size ||
           errors * path_size <= max_paths_in_result;
}

/// Takes a run's rows into the engine's innermost container, in order.
template <class OnStep>
class row_merger {
public:
    /// `on_step(row, is_end)` comes before the engine may find something at a row's start or end.
    row_merger(event_engine& engine, item_table const& rows, text_origin const& origin, OnStep on_step)
        : engine_{engine}, rows_{rows}, origin_{origin}, on_step_{on_step} {}

    /// Takes the rows before this one.
    void take_until(std::size_t limit) {
        while (row_ < limit) {
            if (!has_begun_ && (row_ = engine_.skip_rows(rows_, row_, limit)) == limit)
                return;
            begin_next();
            on_step_(row_, true);
            engine_.take_row(rows_, row_, start(), origin_);
            on_step_(row_++, true);
            has_begun_ = false;
        }
    }

    void begin_next() {
        on_step_(row_, false);
        if (!std::exchange(has_begun_, true))
            engine_.begin_row(start());
    }

private:
    [[nodiscard]] position start() const {
        return rows_.starts.empty() ? position{} : origin_.locate(rows_.starts[row_]);
    }

    event_engine& engine_;
    item_table const& rows_;
    text_origin origin_;
    OnStep on_step_;
    std::size_t row_ = 0;
    bool has_begun_ = false;
};

} // namespace

bool value_evaluator::find_job() {
    engine_.pause_at(where().offset);
    kind_set const container = engine_.container_kind();
    job_.container = watched_.size() == engine_.depth() ? watched_.back() : selection{};
    std::optional<selection> const child =
        setup_.selector.later_children(job_.container, container, engine_.child_count());
    if (!child || engine_.names_size() > max_names_above_run ||
        engine_.find_demands(job_.items) != event_engine::demand_reach::all_children)
        return false;
    job_.layout = container == kind::array ? run_layout::items : run_layout::members;
    job_.within_line = context_.within_line;
    job_.skips_bad_tokens = context_.skips_bad_tokens && (!record_ || context_.depth + record_->depth == 0);
    job_.depth = context_.depth + engine_.depth();
    job_.child = *child;
    job_.records = child->paths != 0 ? out_.demands() : nullptr;
    return !job_.records || job_.records->hold_for_all;
}

void value_evaluator::merge(batch_result& run, text_origin const& origin) {
    bool const are_records = setup_.selector.is_record(job_.child);
    std::uint64_t const first_index = engine_.child_count();
    is_merging_records_ = run.records.rows.count != 0;
    std::uint64_t const first_record = out_.add_records(run, origin);
    merged_turn_ = first_record;
    if (are_records && engine_.is_container_refused())
        add({finding::form::invalid_records, {}, first_record, first_record + run.items.count - 1});
    if (are_records)
        defer_records_if_needed();

    auto const set_turn = [&](std::size_t row, bool is_end) {
        std::size_t const items_before = row + (is_end ? 1 : 0);
        bool const has_inner = !run.records_through.empty() && items_before != 0;
        merged_turn_ = first_record + (are_records ? row
                                       : has_inner ? run.records_through[items_before - 1]
                                                   : 0);
        if (are_records && is_end)
            defer_records_if_needed();
    };
    row_merger rows{engine_, run.items, origin, set_turn};
    bool const is_below_record =
        run.findings.size() != 0 && engine_.write_path(below_container_.start, engine_.depth() - 1);
    for (std::size_t at = 0; at < run.findings.size(); ++at) {
        finding head = result_builder::moved(run.findings[at], first_record, origin);
        finding_text text = run.findings.text_of(at);
        rows.take_until(head.item);
        rows.begin_next();
        if (!head.starts_at_record && job_.layout == run_layout::items)
            below_container_.prepend_to(text, first_index + head.item);
        else if (!head.starts_at_record)
            below_container_.prepend_to(text);
        head.starts_at_record = head.starts_at_record || is_below_record;
        head.record = head.record ? head.record : open_record();
        merged_turn_ = head.records_before;
        add(head, text);
        hand_over_if_full();
    }
    rows.take_until(run.items.count);
    merged_turn_.reset();
    is_merging_records_ = false;
    found_paths_ |= run.found_paths;
    cursor_.skip_to(origin.locate(run.end), cursor_.depth(), run.ends_at_item);
    out_.hand_over_if_full();
}

std::size_t value_evaluator::take(std::span<batch_result* const> runs, bool are_relative) {
    std::uint64_t const held = held_from();
    while (!runs.empty() && held != unbounded &&
           runs.back()->end.offset - held > setup_.chosen.max_record_size)
        runs = runs.first(runs.size() - 1);
    auto const fits = [&](batch_result const* run) {
        constexpr std::uint64_t step_size = 4;
        return has_room_for_paths(*run, !job_.items.keyed.empty(),
                                  engine_.names_size() + step_size * engine_.depth());
    };
    runs = {runs.begin(), std::ranges::find_if_not(runs, fits)};
    if (runs.empty())
        return 0;
    if (!job_.items.keyed.empty()) {
        std::vector<item_table*> tables;
        for (batch_result* run : runs)
            tables.push_back(&run->items);
        engine_.insert_ahead(tables);
    }
    try {
        for (batch_result* run : runs)
            merge(*run, are_relative ? text_origin::at(where()) : text_origin{});
    } catch (limit_error const& failure) { // The records after it must not pass for valid.
        add({finding::form::fatal_error, where()}, {.message = failure.what(), .keyword = failure.option});
        throw;
    }
    is_paused_ = !runs.back()->ends_at_item;
    is_at_run_ = !is_paused_ && find_job();
    return runs.size();
}

} // namespace sluice::detail
