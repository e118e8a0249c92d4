#include "evaluate/record_tracker.hpp"

namespace sluice::detail {
namespace {

// The engine's two outer containers.
constexpr std::size_t real_container = 0;
constexpr std::size_t all_records = 1;

} // namespace

void record_tracker::begin(value_context const& context) {
    context_ = context;
    found_paths = 0;
    is_text_lost_ = defers_records_ = false;
    engine.stack.root.path.clear();
    if ((engine.stack.root.name = context.name))
        engine.stack.root.path.append(*context.name);
}

std::uint64_t record_tracker::held_from() const {
    if (is_text_lost_)
        return unbounded;
    return std::min({context_.held_from, record_ && record_->is_held ? record_->start.offset : unbounded,
                     setup_.has_key_functions ? engine.stack.held_from(engine.is_in_child()) : unbounded});
}

void record_tracker::on_error(pending_error const& found) {
    for_each_invalid_range(found, [&](std::uint64_t first, std::uint64_t last) {
        if (first != found.site.label || last != first)
            add({batch_event::type::invalid_records, {}, first, last});
    });
    add(batch_event::of(found), batch_event_text::of(found, location_));
    hand_over_if_full();
}

value_request record_tracker::on_begin(value_start const& value) {
    record_selector const& selector = setup_.selector;
    value_request request;
    request.constraints[real_container] = value.container == kind::none ? context_.constraints : nullptr;
    selection here = context_.selected;
    if (value.container != kind::none)
        here = selector.child(selections_.back(), value.container, value.index, value.name);
    else if (context_.depth == 0)
        here = selector.top_level(context_.is_sequence, value.kind);

    if (selector.is_record(here)) {
        item_constraints const& constraints = out_.constraints()->of_each;
        found_paths |= here.paths;
        record_ = {out_.next_record(), engine.stack.depth(), value.where,
                   setup_.wants_text || constraints.wants_text};
        out_.result().open_record = value.where;
        request.constraints[all_records] = &constraints;
        request.label = record_->number;
        request.starts_paths = setup_.options.scope == schema_scope::as_array;
    } else if (here.paths != 0 && (value.kind & kind::container) != 0) {
        selections_.push_back(here);
        request.watches_children = true;
        if (value.kind == kind::array &&
            selector.is_record(selector.later_children(here, kind::array, 0).value_or(selection{}))) {
            request.first_item_label = out_.next_record();
            if (selector.has_one_array())
                add_place(batch_event::type::records_array, value.where);
        }
    }
    return request;
}

void record_tracker::on_end(value_end const& value) {
    std::size_t const depth = engine.stack.depth();
    if (record_ && record_->depth == depth) {
        end_record(value);
    } else if (selections_.size() > depth) {
        if (value.is_empty)
            found_paths |= setup_.selector.later_children(selections_.back(), value.kind, unbounded)
                               .value_or(selection{})
                               .paths;
        selections_.pop_back();
    }
    if (depth == 0 && context_.depth != 0) {
        bool const wants_text = context_.constraints->wants_text;
        out_.result().items.add(value.outer[real_container],
                                wants_text ? text.between(value.start.offset, value.end) : "");
        out_.result().found_paths |= found_paths;
    } else if (depth == 0) {
        for (std::string const& message : setup_.selector.missing(found_paths))
            add({.where = value.start}, {message, "at"});
    }
}

void record_tracker::end_record(value_end const& value) {
    if (engine.rows().is_container_refused())
        add({batch_event::type::invalid_records, {}, record_->number, record_->number});
    defer_records_if_needed();
    if (setup_.describes_record(context_.depth + record_->depth))
        out_.result().counts.signs.record_kinds |= value.kind;
    if (setup_.wants_places)
        add_place(batch_event::type::record_place, value.start);
    add_record(value.outer[all_records], value.end,
               record_->depth == 0 ? context_.style : record_style::compact);
}

void record_tracker::end_abandoned(std::uint64_t end) {
    if (!record_)
        return;
    // The text of a record inside a line or a document has no end that can be known.
    is_text_lost_ = is_text_lost_ || record_->depth != 0;
    add_record({.start = record_->start, .is_unread = true}, std::max(record_->start.offset, end),
               context_.style == record_style::line ? record_style::line : record_style::broken);
}

void record_tracker::add_record(evaluated_item const& row, std::uint64_t end, record_style style) {
    record_table& records = out_.result().records;
    std::uint64_t const begin = style == record_style::line ? context_.held_from : row.start.offset;
    bool const has_text = record_->is_held && !is_text_lost_;
    records.rows.add(row, has_text ? text.between(row.start.offset, end) : "");
    if (setup_.wants_text)
        records.add_text(has_text ? text.between(begin, end) : "", has_text ? style : record_style::lost);
    record_.reset();
    out_.result().open_record.reset();
    out_.hand_over_if_full();
}

} // namespace sluice::detail
