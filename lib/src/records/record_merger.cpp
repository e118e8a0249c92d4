#include "records/record_merger.hpp"

#include "records/verdicts.hpp"
#include "value/json_text.hpp"

namespace sluice::detail {
namespace {

constexpr std::size_t enough_keys = 16384;
constexpr std::size_t most_waiting_results = 64;
constexpr std::size_t most_waiting_memory = 4U << 20U;

bool has_rules_over_records(options const& chosen) {
    return chosen.scope == schema_scope::as_array || chosen.unique || !chosen.unique_by.empty() ||
           !chosen.ordered_by.empty() || chosen.min_items || chosen.max_items;
}

} // namespace

record_merger::record_merger(node const& schema, options const& chosen, std::uint64_t wildcard_steps,
                             resources const& allowed)
    : describes_array_{chosen.scope == schema_scope::as_array}, is_strict_{chosen.strict},
      gathers_keys_{bool{allowed.in_parallel}}, errors_{handlers, totals_, has_rules_over_records(chosen),
                                                        ranked_wildcard_steps(chosen, wildcard_steps),
                                                        allowed},
      router_{handlers, totals_, allowed,
              [this](record_view const& record, std::string const& cause) {
                  finding const head{
                      .where = record.start, .record = record.number, .starts_at_record = describes_array_};
                  send(errors_.complete(head, {"cannot convert the record: " + cause, "decode",
                                               describes_array_ ? "" : record.path,
                                               describes_array_ ? "" : record.pointer}));
              }},
      rules_{schema, chosen, allowed, [this](fault const& found) { take_rule_fault(found); },
             [this](fault const& surplus, std::uint64_t length) {
                 finding head = finding::of(surplus);
                 head.is = finding::form::final_length;
                 head.number = length;
                 finding_text text;
                 below_array_.prepend_to(text);
                 take_finding(head, text);
             }} {}

void record_merger::begin() {
    totals_ = {};
    errors_.reset();
    router_.reset();
    rules_.begin();
    waiting_count_ = waiting_keys_ = waiting_memory_ = 0;
    result_ = nullptr;
    array_start_.reset();
    stopped_at_.reset();
    last_position_ = {};
    input_offset_ = 0;
    has_begun_row_ = has_gaps_ = is_silent_ = has_open_input_ = false;
    can_settle_early_ = true;
    overlooked_kinds_ = kind::none;
    filled_inputs_ = 0;
    errors_if_all_empty_.clear();
    has_other_content_ = false;
    if (rules_.refuses_records())
        router_.mark_invalid(0, unbounded - 1);
}

void record_merger::begin_shard(shard_start const& start, row_rules& rules) {
    begin();
    demands();
    totals_.records = start.records;
    errors_.reset(start.inputs);
    array_start_ = start.array_start;
    is_inside_input_ = start.is_inside_input;
    has_other_content_ = start.job_has_content;
    row_rules_ = &rules;
}

std::shared_ptr<record_demands const> record_merger::demands() {
    rules_.wants_starts = bool{handlers.decode};
    if (!rules_.demands()->are_settled)
        flush();
    return rules_.demands();
}

void record_merger::warn(std::vector<std::string> const& warnings) {
    for (std::string const& warning : warnings)
        add_warning(totals_, warning);
}

void record_merger::take(batch_result& result) {
    std::size_t const keys = result.records.rows.key_count();
    if (!gathers_keys_ || (keys == 0 && waiting_count_ == 0))
        return merge_all({&result, 1});
    waiting_keys_ += keys;
    waiting_memory_ += result.memory();
    waiting_.resize(std::max(waiting_.size(), waiting_count_ + 1));
    std::swap(waiting_[waiting_count_++], result);
    if (waiting_keys_ >= enough_keys || waiting_count_ == most_waiting_results ||
        waiting_memory_ >= most_waiting_memory)
        flush();
}

void record_merger::flush() {
    waiting_keys_ = waiting_memory_ = 0;
    if (waiting_count_ != 0)
        merge_all(std::span{waiting_}.first(std::exchange(waiting_count_, 0)));
}

void record_merger::merge_all(std::span<batch_result> results) {
    try {
        if (!results.front().records.rows.keyed.empty()) {
            std::vector<item_table*> tables;
            for (batch_result& result : results)
                tables.push_back(&result.records.rows);
            row_rules_->insert_ahead(tables);
        }
        for (batch_result const& result : results)
            merge(result);
    } catch (limit_error const& failure) {
        can_settle_early_ = false;
        report_limit(failure.option, failure.what());
        throw interrupted{};
    }
}

void record_merger::begin_row() {
    if (std::exchange(has_begun_row_, true))
        return;
    bool const is_open = row_ == result_->records.rows.count;
    last_position_ =
        is_open ? result_->open_record.value_or(last_position_) : result_->records.start_of(row_);
    if (!rules_.is_empty())
        row_rules_->begin_row(last_position_);
}

void record_merger::end_rows_before(std::size_t limit) {
    record_table const& table = result_->records;
    while (row_ < limit) {
        std::size_t end = has_begun_row_ ? row_ : row_rules_->skip_rows(table.rows, row_, limit);
        if (end == row_) {
            begin_row();
            if (!rules_.is_empty())
                row_rules_->take_row(table.rows, row_, last_position_);
            ++end;
        }
        if (!rules_.is_empty() && rules_.has_pending_faults())
            router_.defer();
        has_begun_row_ = false;
        router_.end_records(table, std::exchange(row_, end), end);
    }
}

void record_merger::merge(batch_result const& result) {
    result_ = &result;
    row_ = 0;
    std::uint64_t const shift = totals_.records - result.first_record;
    for (std::size_t at = 0; at < result.findings.size(); ++at) {
        finding head = result.findings[at];
        end_rows_before(head.records_before - result.first_record);
        if (head.record)
            *head.record += shift;
        if (head.is == finding::form::invalid_records && head.number != unbounded)
            head.number += shift;
        if (head.is == finding::form::error ? head.record == totals_.records
                                            : head.is == finding::form::fatal_error && result.open_record)
            begin_row();
        take_finding(head, result.findings.text_of(at));
    }
    end_rows_before(result.records.rows.count);
    if (result.open_record)
        begin_row();
    result_ = nullptr;
    totals_.fast_bytes += result.fast_bytes;
    totals_.fast_records += result.fast_records;
    totals_.worker_bytes += result.worker_bytes;
    overlooked_kinds_ |= result.overlooked_kinds;
    input_offset_ = result.input_offset;
}

void record_merger::take_finding(finding head, finding_text const& text) {
    using form = finding::form;
    switch (head.is) {
    case form::error:
        if (head.record)
            router_.mark_invalid(*head.record, *head.record);
        return send(errors_.complete(head, text), head.tally);
    case form::fatal_error:
        last_position_ = head.where;
        report_limit(text.keyword, text.message);
        throw interrupted{};
    case form::final_length:
        if (handlers.on_final_length)
            handlers.on_final_length(errors_.complete(head, text), head.number);
        return;
    case form::invalid_records: return router_.mark_invalid(*head.record, head.number);
    case form::defer_records: can_settle_early_ = false; return router_.defer();
    case form::record_place: return router_.set_place(text.path, text.pointer);
    case form::records_array:
        if (totals_.records == 0)
            array_start_ = head.where;
        below_array_.start.path = describes_array_ ? "" : text.path;
        below_array_.start.pointer = describes_array_ ? "" : text.pointer;
        return;
    case form::begin_input:
        below_array_.start.path.clear();
        below_array_.start.pointer.clear();
        last_position_ = {};
        has_open_input_ = true;
        ++filled_inputs_;
        if (!std::exchange(is_inside_input_, false))
            errors_.begin_input(text.message, router_.has_deferred());
        return;
    case form::empty_of_many:
        if (filled_inputs_ == 1)
            errors_if_all_empty_.push_back(errors_.complete_for_later(head, text));
        [[fallthrough]];
    case form::empty_part: --filled_inputs_; return;
    case form::abandon_input: has_gaps_ = true; [[fallthrough]];
    case form::end_input:
        totals_.bytes += head.number;
        input_offset_ = 0;
        has_open_input_ = false;
        return;
    case form::warning: return add_warning(totals_, text.message);
    }
}

void record_merger::take_rule_fault(fault const& found) {
    for_each_invalid_range(
        found, [&](std::uint64_t first, std::uint64_t last) { router_.mark_invalid(first, last); });
    finding head = finding::of(found);
    finding_text text = finding_text::of(found.data);
    if (head.where.offset == unbounded)
        head.where = array_start_.value_or(position{});
    below_array_.prepend_to(text);
    error& completed = errors_.complete(head, text);
    if (!head.record)
        completed.file = errors_.first_file();
    else if (found.level == 1 && found.tally.rule != nullptr &&
             errors_.later_file_of(*head.record) != nullptr)
        completed.message += ", first in " + errors_.file_of(completed.indices.front());
    send(completed, head.tally);
}

void record_merger::send(error const& found, tally_id const& tally) {
    if (is_silent_ || errors_.send(found, tally))
        return;
    stopped_at_ = found.offset;
    on_stop();
    // The record's verdict is certain, and its text is here unless it is still open.
    if (result_ != nullptr && has_begun_row_ && row_ < result_->records.rows.count &&
        router_.is_next_invalid()) {
        has_begun_row_ = false;
        router_.end_records(result_->records, row_, row_ + 1);
    }
    throw interrupted{};
}

void record_merger::report_limit(std::string_view option, std::string_view message) {
    on_stop();
    stopped_at_ = last_position_.offset;
    errors_.send(errors_.complete({.where = last_position_},
                                  {.message = message, .code = "limit", .keyword = option}));
}

void record_merger::end() {
    flush();
    can_settle_early_ = false;
    if (filled_inputs_ == 0 && !has_other_content_)
        for (error const& empty : errors_if_all_empty_)
            send(empty);
    row_rules_->end(!has_gaps_);
    router_.settle(true);
    for (std::string const& pointer : totals_.records != 0
                                          ? rules_.unmatched_keys(row_rules_->matched_slots())
                                          : std::vector<std::string>{})
        add_warning(totals_, "no record has a value at " + in_quotes(pointer) +
                                 ", so all have the same key there; is it a typo?");
}

void record_merger::end_early() {
    result_ = nullptr;
    is_silent_ = true;
    if (!handlers.want_records() || !router_.has_deferred())
        return;
    bool const can_settle = can_settle_early_ && rules_.waits_only_on_spill();
    if (can_settle)
        row_rules_->end(false);
    router_.settle(can_settle);
}

void record_merger::close(bool was_stopped) {
    router_.count_open_record(has_begun_row_);
    router_.reset();
    rules_.release_memory();
    errors_.release_memory();
    totals_.complete = !was_stopped && !has_gaps_;
    warn_of_overlooked(totals_, overlooked_kinds_);
    conclude(totals_, is_strict_);
    totals_.faults = errors_.largest_groups();
}

summary record_merger::totals() const {
    summary so_far = totals_;
    so_far.bytes += has_open_input_ ? stopped_at_.value_or(input_offset_) : 0;
    return so_far;
}

} // namespace sluice::detail
