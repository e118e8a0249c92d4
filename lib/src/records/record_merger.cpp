#include "records/record_merger.hpp"

#include "value/json_text.hpp"

namespace sluice::detail {

record_merger::record_merger(evaluation_setup const& setup, run_resources const& resources)
    : rules{setup, resources, std::bind_front(&record_merger::take_rule_error, this),
            [this](pending_error const& surplus, std::uint64_t length) {
                batch_event_text text;
                below_array_.prepend_to(text);
                take_event(batch_event::final_length_of(surplus, length), text);
            }},
      describes_array_{setup.options.scope == schema_scope::as_array},
      has_workers_{bool{resources.in_parallel}}, errors_{setup, resources, handlers, totals_,
                                                         rules.rows() != nullptr},
      router_{handlers, totals_, resources, std::bind_front(&record_merger::report_decode_failure, this)} {}

void record_merger::begin(shard_start const& start) {
    run_ = {start};
    totals_ = {};
    totals_.records = start.records;
    errors_.reset(start.inputs);
    router_.reset();
    backlog_.take_all();
    rules.begin();
    if (row_merger* const rows = rules.rows()) {
        rows->skip_items(start.records);
        if (rows->is_container_refused())
            router_.mark_invalid(0, unbounded - 1);
    }
}

void record_merger::take(batch_result& result) {
    if (!has_workers_ || (result.records.rows.key_count() == 0 && backlog_.is_empty()))
        return merge_all({&result, 1});
    backlog_.add(result);
    if (backlog_.is_full())
        flush();
}

void record_merger::merge_all(std::span<batch_result> results) {
    try {
        std::vector<item_table*> keyed;
        for (batch_result& result : results)
            if (result.records.rows.key_count() != 0)
                keyed.push_back(&result.records.rows);
        if (!keyed.empty())
            rules.rows()->insert_ahead(keyed);
        for (batch_result const& result : results)
            merge(result);
    } catch (limit_error const& failure) {
        run_.can_settle_early = false;
        report_limit(failure.option, failure.what());
        throw interrupted{};
    }
}

void record_merger::begin_row() {
    if (std::exchange(run_.has_begun_row, true))
        return;
    record_table const& table = run_.result->records;
    run_.last_position = run_.row == table.rows.count ? run_.result->open_record.value_or(run_.last_position)
                                                      : table.start_of(run_.row);
    if (row_merger* const rows = rules.rows())
        rows->begin_row(run_.last_position);
}

void record_merger::end_rows_before(std::size_t limit) {
    record_table const& table = run_.result->records;
    row_merger* const rows = rules.rows();
    for (std::size_t& row = run_.row; row < limit;) {
        std::size_t end = row;
        if (!run_.has_begun_row)
            end = rows != nullptr ? rows->skip_rows(table.rows, row, limit) : limit;
        if (end == row) {
            begin_row();
            if (rows != nullptr)
                rows->take_row(table.rows, row, run_.last_position);
            ++end;
        }
        if (rows != nullptr && rows->has_pending_errors())
            router_.defer();
        run_.has_begun_row = false;
        router_.end_records(table, std::exchange(row, end), end);
    }
}

void record_merger::merge(batch_result const& result) {
    using type = batch_event::type;
    run_.result = &result;
    run_.row = 0;
    std::uint64_t const shift = totals_.records - result.first_record;
    for (std::size_t at = 0; at < result.events.size(); ++at) {
        end_rows_before(result.events[at].records_before - result.first_record);
        batch_event const head = result.events[at].moved(shift);
        if (head.is == type::error ? head.record == totals_.records
                                   : head.is == type::fatal_error && result.open_record)
            begin_row();
        take_event(head, result.events.text_of(at));
    }
    end_rows_before(result.records.rows.count);
    if (result.open_record)
        begin_row();
    run_.result = nullptr;
    run_.counts.add(result.counts);
    run_.matched_slots |= result.records.rows.matched_slots;
    totals_.worker_bytes += result.worker_bytes;
    if (run_.input_offset)
        run_.input_offset = result.input_offset;
}

void record_merger::take_event(batch_event const& head, batch_event_text const& text) {
    using type = batch_event::type;
    run_.inputs.note(head.is);
    switch (head.is) {
    case type::error:
        if (head.record)
            router_.mark_invalid(*head.record, *head.record);
        return send(errors_.complete(head, text), head.duplicate);
    case type::fatal_error:
        run_.last_position = head.where;
        report_limit(text.keyword, text.message);
        throw interrupted{};
    case type::final_length:
        if (handlers.on_final_length)
            handlers.on_final_length(errors_.complete(head, text), head.number);
        return;
    case type::invalid_records: return router_.mark_invalid(*head.record, head.number);
    case type::defer_records: run_.can_settle_early = false; return router_.defer();
    case type::record_place: return router_.set_place(text.path, text.pointer);
    case type::records_array:
        if (totals_.records == 0)
            run_.start.array_start = head.where;
        below_array_.start.clear();
        if (!describes_array_)
            below_array_.start.append(text.path, text.pointer);
        return;
    case type::begin_input:
        below_array_.start.clear();
        run_.last_position = {};
        run_.input_offset = 0;
        if (!std::exchange(run_.start.is_inside_input, false))
            errors_.begin_input(text.message, router_.has_deferred());
        return;
    case type::empty_of_many:
        if (run_.inputs.filled == 0)
            run_.errors_if_all_empty.push_back(errors_.complete_for_later(head, text));
        return;
    case type::empty_part: return;
    case type::abandon_input:
    case type::end_input: totals_.bytes += head.number; return run_.input_offset.reset();
    case type::warning: return warn(text.message);
    }
}

void record_merger::take_rule_error(pending_error const& found) {
    for_each_invalid_range(found, std::bind_front(&record_router::mark_invalid, &router_));
    batch_event head = batch_event::of(found);
    batch_event_text text = batch_event_text::of(found, location_);
    if (head.where.offset == unbounded)
        head.where = run_.start.array_start.value_or(position{});
    below_array_.prepend_to(text);
    error& completed = errors_.complete(head, text);
    bool const is_repeated_record =
        head.duplicate.rule != nullptr && head.duplicate.array_offset == unbounded;
    if (!head.record)
        completed.file = errors_.first_input().name;
    else if (is_repeated_record && !errors_.is_in_first_input(*head.record))
        completed.message += ", first in " + errors_.input_of(completed.indices.front()).name;
    send(completed, head.duplicate);
}

void record_merger::report_decode_failure(record_view const& record, std::string const& cause) {
    send(errors_.complete(
        {.where = record.start, .record = record.number, .starts_at_record = describes_array_},
        {"cannot convert the record: " + cause, "decode", describes_array_ ? "" : record.path,
         describes_array_ ? "" : record.pointer}));
}

void record_merger::send(error const& found, duplicate_scope const& duplicate) {
    if (run_.is_silent || errors_.send(found, duplicate))
        return;
    run_.stopped_at = found.offset;
    on_stop();
    // The record's verdict is certain, and its text is here unless it is still open.
    if (run_.result != nullptr && run_.has_begun_row && run_.row < run_.result->records.rows.count &&
        router_.is_next_invalid()) {
        run_.has_begun_row = false;
        router_.end_records(run_.result->records, run_.row, run_.row + 1);
    }
    throw interrupted{};
}

void record_merger::report_limit(std::string_view option, std::string_view message) {
    on_stop();
    run_.stopped_at = run_.last_position.offset;
    errors_.send(errors_.complete({.where = run_.last_position},
                                  {.message = message, .code = "limit", .keyword = option}));
}

void record_merger::end(run_ending others) {
    flush();
    run_.can_settle_early = false;
    if (run_.inputs.filled == 0 && !run_.start.has_other_content)
        for (error const& empty : run_.errors_if_all_empty)
            send(empty);
    rules.end(others.is_complete && !run_.inputs.has_gaps);
    router_.settle(true);
    for (std::string const& pointer :
         rules.unmatched_keys(totals_.records == 0 ? unbounded : run_.matched_slots | others.matched_slots))
        warn("no record has a value at " + in_quotes(pointer) +
             ", so all have the same key there; is it a typo?");
}

void record_merger::end_early() {
    run_.result = nullptr;
    run_.is_silent = true;
    if (!handlers.want_records() || !router_.has_deferred())
        return;
    bool const can_settle = run_.can_settle_early && rules.constraints()->are_settled;
    if (can_settle)
        rules.end(false);
    router_.settle(can_settle);
}

void record_merger::close(bool was_stopped) {
    if (run_.has_begun_row && router_.is_next_invalid()) { // The run has ended inside an invalid record.
        ++totals_.records;
        ++totals_.invalid_records;
    }
    router_.reset();
    rules.release_memory();
    errors_.release_memory();
    totals_.complete = !was_stopped && !run_.inputs.has_gaps;
    totals_.faults = errors_.largest_groups();
}

summary record_merger::totals() const {
    summary so_far = totals_;
    so_far.bytes += run_.input_offset ? run_.stopped_at.value_or(*run_.input_offset) : 0;
    so_far.fast_bytes = run_.counts.fast_bytes;
    so_far.fast_records = run_.counts.fast_records;
    for (std::size_t reason = 0; reason < fallback_names.size(); ++reason)
        if (std::uint64_t const count = run_.counts.fallbacks[reason]; count != 0)
            so_far.fallbacks.emplace(fallback_names[reason], count);
    return so_far;
}

} // namespace sluice::detail
