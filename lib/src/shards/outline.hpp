#pragma once

#include "evaluate/batch_result.hpp"
#include "records/error_output.hpp"
#include "records/input_counts.hpp"
#include "shards/keys.hpp"
#include "shards/order_rows.hpp"

namespace sluice::detail {

/// The little that later shards must know of one. Any two readings of the same bytes give the same.
struct shard_outline {
    bool is_inside_file = false;
    std::uint64_t records = 0;
    position end; ///< Of its last text.
    /// The first and the last, and under uniqueness all that have records, since a duplicate names them.
    std::vector<begun_input> inputs;
    std::optional<position> array_start; ///< Of the last array of records before its first record.
    order_seam seam;
    std::uint64_t matched_slots = 0;
    std::uint64_t keys_sent = 0;
    std::uint64_t key_checksum = 0;
    std::uint64_t own_errors = 0; ///< Not from rules over all records. Counted to notice a changed file.
    input_counts counts;
    bool ends_run = false;
};

/// What the driver holds of a shard.
struct shard_summary {
    shard_outline outline;
    std::optional<sort_types> skipped_types; ///< Of the order rows that its events leave out.
    summary alone;                           ///< As if it were all the input, but for `min_items`.
    scope_signs signs;
    std::vector<std::string> failed_files;
};

/// The records of a batch result that a rule over all records may have something to say of.
struct notable_rows {
    std::vector<repeat> repeats;
    std::vector<order_row> ordered;
    std::vector<std::size_t> unread; ///< Only for `ordering`.
};

/// Takes the results of one shard, sends its keys, draws its outline, and passes them on.
class outline_builder final : public batch_sink {
public:
    using result_handler = std::function<void(batch_result&, notable_rows&)>;

    outline_builder(shard_job const& job, std::shared_ptr<record_constraints const> constraints,
                    key_partitioner& keys, shard_summary& out, result_handler next)
        : job_{job}, constraints_{std::move(constraints)}, keys_{keys}, out_{out}, next_{std::move(next)} {}

    void take(batch_result& result) override {
        record_table const& table = result.records;
        SLUICE_ASSERT(!table.rows.has_unsent_from(0));
        for (std::size_t at = 0; at < result.events.size(); ++at)
            note(result.events[at], result.events.text_of(at));
        shard_outline& outline = out_.outline;
        notable_rows rows{keys_.take(table, outline.records), {}, {}};
        if (job_.rules().ordering != nullptr && table.rows.count != 0) {
            rows.ordered = pick_order_rows(table, table.rows.keyed[job_.rules().ordering_table],
                                           outline.records, out_.skipped_types);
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

    std::shared_ptr<record_constraints const> constraints() override { return constraints_; }

private:
    void note(batch_event const& head, batch_event_text const& text) {
        using type = batch_event::type;
        shard_outline& outline = out_.outline;
        outline.counts.note(head.is);
        switch (head.is) {
        case type::error: ++outline.own_errors; return;
        case type::fatal_error: outline.ends_run = true; return;
        case type::records_array:
            if (head.records_before == 0)
                outline.array_start = head.where;
            return;
        case type::begin_input:
            if (outline.inputs.size() > 1 &&
                (!job_.has_keys() || outline.inputs.back().first_record == head.records_before))
                outline.inputs.pop_back();
            if (!outline.is_inside_file)
                outline.inputs.push_back({std::string{text.message}, head.records_before});
            return;
        case type::abandon_input:
        case type::end_input: outline.end = head.where; return;
        default: return;
        }
    }

    shard_job const& job_;
    std::shared_ptr<record_constraints const> constraints_;
    key_partitioner& keys_;
    shard_summary& out_;
    result_handler next_;
};

} // namespace sluice::detail
