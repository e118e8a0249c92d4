#include "shards/outline.hpp"

namespace sluice::detail {

void save_result(wire_writer& out, batch_result const& result, notable_rows const& rows) {
    out(result.first_record, result.open_record, result.counts, result.input_offset, rows.repeats,
        rows.ordered, rows.unread, result.events.size());
    for (std::size_t at = 0; at < result.events.size(); ++at)
        out(result.events[at], result.events.text_of(at));
    out(result.records.rows.count);
}

std::size_t load_result(wire_reader& in, batch_result& result, notable_rows& rows) {
    in(result.first_record, result.open_record, result.counts, result.input_offset, rows.repeats,
       rows.ordered, rows.unread);
    result.events.truncate(0);
    for (auto count = in.next<std::size_t>(); count != 0; --count) {
        auto const head = in.next<batch_event>();
        result.events.add(head, in.next<batch_event_text>());
    }
    return in.next<std::size_t>();
}

void outline_builder::note(batch_event const& head, batch_event_text const& text) {
    using form = batch_event::form;
    shard_outline& outline = out_.outline;
    outline.counts.note(head.is);
    switch (head.is) {
    case form::error: ++outline.own_errors; return;
    case form::fatal_error: outline.ends_run = true; return;
    case form::records_array:
        if (head.records_before == 0)
            outline.array_start = head.where;
        return;
    case form::begin_input:
        if (outline.inputs.size() > 1 &&
            (!job_.has_keys() || outline.inputs.back().first_record == head.records_before))
            outline.inputs.pop_back();
        if (!outline.is_inside_file)
            outline.inputs.push_back({std::string{text.message}, head.records_before});
        return;
    case form::abandon_input:
    case form::end_input: outline.end = head.where; return;
    default: return;
    }
}

void outline_builder::take(batch_result& result) {
    record_table const& table = result.records;
    SLUICE_ASSERT(!table.rows.has_unsent_from(0));
    for (std::size_t at = 0; at < result.events.size(); ++at)
        note(result.events[at], result.events.text_of(at));
    shard_outline& outline = out_.outline;
    notable_rows rows{keys_.take(table, outline.records), {}, {}};
    if (job_.rules().ordering != nullptr && table.rows.count != 0) {
        rows.ordered = pick_order_rows(table, table.rows.keyed[job_.rules().ordering_table], outline.records,
                                       out_.skipped_types);
        std::ranges::transform(table.rows.unread, std::back_inserter(rows.unread), &at_row<bool>::row);
    }
    for (order_row const& row : rows.ordered)
        outline.seam.add(row);
    outline.records += table.rows.count;
    outline.matched_slots |= table.rows.matched_slots;
    outline.keys_sent = keys_.keys_sent();
    outline.key_checksum = keys_.checksum();
    next_(result, rows);
}

} // namespace sluice::detail
