// What the value evaluator makes of the event engine's calls: records, and findings.

#include "evaluate/value_evaluator.hpp"

namespace sluice::detail {
namespace {

// The engine's two outer containers.
constexpr std::size_t real_container = 0;
constexpr std::size_t all_records = 1;

} // namespace

void value_evaluator::add(finding const& head, finding_text text) {
    if (context_.name && !head.starts_at_record)
        below_name_.prepend_to(text, *context_.name);
    out_.add_at(merged_turn_.value_or(out_.next_record()), head, text);
}

void value_evaluator::add_place(finding::form is, position const& start) {
    engine_.write_path(place_, engine_.depth());
    add({is, start, out_.next_record()}, finding_text::of(place_));
}

void value_evaluator::on_fault(fault const& found) {
    for_each_invalid_range(found, [&](std::uint64_t first, std::uint64_t last) {
        if (first != found.label || last != first)
            add({finding::form::invalid_records, {}, first, last});
    });
    add(finding::of(found), finding_text::of(found.data));
    hand_over_if_full();
}

void value_evaluator::hand_over_if_full() {
    if (!is_merging_records_)
        out_.hand_over_if_full();
}

void value_evaluator::on_final_length(fault const& surplus, std::uint64_t length) {
    finding head = finding::of(surplus);
    head.is = finding::form::final_length;
    head.number = length;
    add(head, {.pointer = surplus.data.pointer});
}

void value_evaluator::begin_record(value_start const& value, value_request& request) {
    item_demands const& demands = out_.demands()->of_each;
    record_ = {out_.next_record(), engine_.depth(), value.where, setup_.wants_text || demands.wants_text};
    out_.result().open_record = value.where;
    request.demands[all_records] = &demands;
    request.label = record_->number;
    request.starts_paths = setup_.chosen.scope == schema_scope::as_array;
}

value_request value_evaluator::on_begin(value_start const& value) {
    record_selector const& selector = setup_.selector;
    value_request request;
    selection here = context_.selected;
    if (value.container != kind::none)
        here = selector.child(watched_.back(), value);
    else if (request.demands[real_container] = context_.demands; context_.depth == 0)
        here = selector.top_level(context_.is_sequence, value.kind);

    if (selector.is_record(here)) {
        found_paths_ |= here.paths;
        begin_record(value, request);
    } else if (here.paths != 0 && (value.kind & kind::container) != 0) {
        watched_.push_back(here);
        request.watches_children = true;
        if (value.kind == kind::array &&
            selector.is_record(selector.later_children(here, kind::array, 0).value_or(selection{}))) {
            request.first_item_label = out_.next_record();
            if (selector.has_one_array())
                add_place(finding::form::records_array, value.where);
        }
    }
    return request;
}

void value_evaluator::defer_records_if_needed() {
    if (!defers_records_ && engine_.has_pending_faults()) {
        defers_records_ = true;
        add({finding::form::defer_records});
    }
}

void value_evaluator::end_record(evaluated_item const& row, std::uint64_t end, record_style style) {
    record_table& records = out_.result().records;
    std::uint64_t const begin = style == record_style::line ? context_.held_from : row.start.offset;
    bool const has_text = record_->is_held && !is_text_lost_;
    records.rows.add(row, has_text ? text_.between(row.start.offset, end) : "");
    if (setup_.wants_text)
        records.add_text(has_text ? text_.between(begin, end) : "", has_text ? style : record_style::lost);
    record_.reset();
    out_.result().open_record.reset();
    out_.hand_over_if_full();
}

void value_evaluator::on_end(value_end const& value) {
    std::size_t const depth = engine_.depth();
    if (record_ && record_->depth == depth) {
        if (engine_.is_container_refused())
            add({finding::form::invalid_records, {}, record_->number, record_->number});
        defer_records_if_needed();
        if (!record_->is_skipped)
            out_.result().overlooked_kinds |= value.kind & setup_.overlooked_kinds(context_.depth + depth);
        if (setup_.wants_places)
            add_place(finding::form::record_place, value.start);
        record_style const style = depth == 0 ? context_.style : record_style::compact;
        end_record(value.outer[all_records], value.end, record_->is_skipped ? record_style::skipped : style);
    } else if (watched_.size() > depth) {
        if (value.is_empty)
            found_paths_ |= setup_.selector.later_children(watched_.back(), value.kind, unbounded)
                                .value_or(selection{})
                                .paths;
        watched_.pop_back();
    }
    if (depth != 0)
        return;
    if (context_.depth != 0) {
        out_.result().items.add(value.outer[real_container],
                                context_.demands->wants_text ? text_.between(value.start.offset, value.end)
                                                             : "");
        out_.result().found_paths |= found_paths_;
        return;
    }
    for (std::string const& message : setup_.selector.missing(found_paths_))
        add({.where = value.start}, {message, "at"});
}

} // namespace sluice::detail
