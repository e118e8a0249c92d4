#include "shards/outline.hpp"

namespace sluice::detail {

void write_result(wire_writer& out, batch_result const& result, notable_rows const& rows) {
    out(result.first_record, result.records.rows.count, result.open_record, result.fast_bytes,
        result.fast_records, result.overlooked_kinds, result.input_offset, rows.repeats, rows.ordered,
        result.findings.size());
    for (std::size_t at = 0; at < result.findings.size(); ++at)
        out(result.findings[at], result.findings.text_of(at));
}

void read_result(wire_reader& in, batch_result& result, notable_rows& rows) {
    in(result.first_record, result.records.rows.count, result.open_record, result.fast_bytes,
       result.fast_records, result.overlooked_kinds, result.input_offset, rows.repeats, rows.ordered);
    result.findings.truncate(0);
    for (auto count = in.next<std::size_t>(); count != 0; --count) {
        auto const head = in.next<finding>();
        result.findings.add(head, in.next<finding_text>());
    }
}

void outline_builder::note(finding const& head, finding_text const& text) {
    using form = finding::form;
    shard_outline& outline = out_.outline;
    switch (head.is) {
    case form::error: ++outline.own_errors; return;
    case form::fatal_error: outline.ends_run = true; return;
    case form::records_array:
        if (head.records_before == 0)
            outline.array_start = head.where;
        return;
    case form::empty_part:
    case form::empty_of_many: --outline.filled_inputs; return;
    case form::begin_input:
        ++outline.filled_inputs;
        if (outline.inputs.size() > 1 &&
            (!job_.has_keys() || outline.inputs.back().first_record == head.records_before))
            outline.inputs.pop_back();
        if (!outline.is_inside_file)
            outline.inputs.push_back({std::string{text.message}, head.records_before});
        return;
    case form::abandon_input: outline.has_gaps = true; [[fallthrough]];
    case form::end_input: outline.end = head.where; return;
    default: return;
    }
}

void outline_builder::take(batch_result& result) {
    record_table const& table = result.records;
    if (table.rows.has_unsent_from(0))
        throw std::logic_error{"a fault waits on other shards; this is a fault in Sluice"};
    for (std::size_t at = 0; at < result.findings.size(); ++at)
        note(result.findings[at], result.findings.text_of(at));
    shard_outline& outline = out_.outline;
    notable_rows rows{keys_.take(table, outline.records), {}};
    if (job_.rules().ordering != nullptr && table.rows.count != 0)
        rows.ordered = pick_order_rows(table, table.rows.keyed[job_.rules().ordering_table], outline.records,
                                       out_.skipped_types);
    for (order_row const& row : rows.ordered)
        outline.seam.add(row);
    outline.records += table.rows.count;
    outline.matched_slots |= table.rows.matched_slots;
    outline.keys_dealt = keys_.keys_dealt();
    outline.key_checksum = keys_.checksum();
    next_(result, rows);
}

} // namespace sluice::detail
