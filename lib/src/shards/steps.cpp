#include "shards/steps.hpp"

#include <deque>
#include <map>

namespace sluice::detail {
namespace {

constexpr std::size_t events_piece_size = 256U << 10U;
constexpr std::size_t max_waiting_repeats = 1U << 18U;

/// Appends a result as a shard keeps it: its events, the number of its records, and the notable ones.
void save_result(wire_writer& out, batch_result const& result, notable_rows const& rows) {
    out(result.first_record, result.open_record, result.counts, result.input_offset, rows.repeats,
        rows.ordered, rows.unread, result.events.size());
    for (std::size_t at = 0; at < result.events.size(); ++at)
        out(result.events[at], result.events.text_of(at));
    out(result.records.rows.count);
}

/// Returns the number of records. The result's rows have yet to be restored.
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

/// Gives one shard's results to a `record_merger` that stands where one machine's would.
class shard_merger {
public:
    /// With a default place, the shard is merged as if it were alone.
    shard_merger(shard_job const& job, shard_place const& place, repeat_source repeats,
                 record_routes const& routes, std::function<void(error const&)> on_error)
        : job_{job}, place_{place}, origin_{place.origin}, merger_{job.setup(), job.resources()},
          repeats_{job, place.start.records, std::move(repeats)} {
        merger_.handlers.on_valid_lines = routes.valid;
        merger_.handlers.on_invalid_lines = routes.invalid;
        if (on_error)
            merger_.handlers.on_error =
                [this, on_error = std::move(on_error)](error moved, duplicate_scope const& /*duplicate*/) {
                    moved.offset += origin_.offset;
                    moved.line += origin_.line - 1;
                    on_error(moved);
                    return true;
                };
        merger_.on_stop = [this] { is_stopped_ = true; };
        merger_.begin(place.start);
        constraints_ = merger_.constraints();
        SLUICE_ASSERT(constraints_->are_settled);
        for (order_row const& row : place.seam.rows)
            merger_.rules.rows()
                ->checker_of(*constraints_->of_each.keyed[job.rules().ordering_table])
                .recall(row.sort_keys(), row.record);
    }

    [[nodiscard]] bool is_stopped() const { return is_stopped_; }
    [[nodiscard]] scope_signs signs() const { return merger_.signs(); }

    /// Reads the shard, and draws its outline in `found`. `keep` sees each result before it is merged.
    void read(shard const& part, storage_reader const& storage, key_partitioner& keys, shard_summary& found,
              outline_builder::result_handler const& keep = {}) {
        found.outline.is_inside_file = part.is_inside_file();
        auto const merge = [&](batch_result& result, notable_rows& rows) {
            if (keep)
                keep(result, rows);
            take(result, rows);
        };
        outline_builder builder{job_, constraints_, keys, found, merge};
        found.failed_files = read_shard(job_, part, storage, builder);
    }

    /// Takes the results that a scan has saved.
    void replay(piece_source const& pieces) {
        batch_result result;
        notable_rows rows;
        for (std::uint64_t first = 0; std::optional<std::string> const piece = pieces();) {
            for (wire_reader in{*piece}; !in.is_empty();) {
                std::size_t const count = load_result(in, result, rows);
                restore_rows(result.records.rows, std::exchange(first, first + count), count, rows);
                take(result, rows);
            }
        }
    }

    /// Runs `feed`, which reads or replays. Returns the counts of this shard.
    summary run(std::function<void()> const& feed) {
        try {
            feed();
            origin_ = {}; // What is said of the array of records has its own place.
            merger_.end(place_.ending);
        } catch (interrupted const&) {
            merger_.end_early();
        }
        merger_.close(is_stopped_);
        summary counts = merger_.totals();
        counts.records -= place_.start.records;
        return counts;
    }

private:
    /// Fills the table with `count` rows, whose keys give the errors that the real ones would.
    void restore_rows(item_table& table, std::uint64_t first_record, std::size_t count,
                      notable_rows const& rows) const {
        item_constraints const& constraints = constraints_->of_each;
        node const* const ordering = job_.rules().ordering;
        table.bind(constraints);
        if (ordering == nullptr)
            return table.truncate(count);
        std::vector<item_key> keys(constraints.slots.size());
        auto picked = rows.ordered.begin();
        for (std::size_t row = 0; row < count; ++row) {
            evaluated_item item{.start = {}, .keys = keys};
            item.is_unread = std::ranges::binary_search(rows.unread, row);
            if (picked != rows.ordered.end() && picked->record == first_record + row) {
                for (std::size_t i = 0; auto const& [type, text] : picked->keys)
                    keys[slot_of(constraints.slots, ordering->array.ordering[i++].by)] = {type, {}, text};
                item.start = picked->where;
                ++picked;
            }
            table.add(item, {});
        }
    }

    void take(batch_result& result, notable_rows& rows) {
        repeats_.mark(result.records.rows, std::move(rows.repeats));
        merger_.take(result);
    }

    shard_job const& job_;
    shard_place const& place_;
    position origin_;
    record_merger merger_;
    repeat_marker repeats_;
    std::shared_ptr<record_constraints const> constraints_;
    bool is_stopped_ = false;
};

} // namespace

std::string scan_shard(shard_job const& job, std::size_t number, shard const& part,
                       storage_reader const& read, scan_outputs const& out) {
    shard_place const alone{.start = {.has_other_content = true}};
    shard_merger merger{job, alone, {}, job.routes_in_scan() ? out.routes : record_routes{}, {}};
    key_partitioner keys{job, number, out.on_keys};
    shard_summary found;
    wire_writer kept;
    found.alone = merger.run([&] {
        merger.read(part, read, keys, found, [&](batch_result& result, notable_rows& rows) {
            if (kept.bytes.size() >= events_piece_size)
                out.on_events(std::exchange(kept, {}).bytes);
            save_result(kept, result, rows);
        });
    });
    found.signs = merger.signs();
    out.on_events(kept.bytes);
    keys.flush();
    return to_wire(found);
}

std::uint64_t find_repeats(shard_job const& job, job_plan const& plan, piece_source const& keys,
                           repeat_piece_handler const& on_repeats) {
    constexpr std::size_t prefetch_lead = 16;
    std::deque<unique_checker> checkers;
    while (checkers.size() < job.rules().unique.size())
        checkers.emplace_back(job.resources());
    // The repeats wait here, by the shard and the section to which they go back.
    std::map<std::pair<std::size_t, std::uint64_t>, wire_writer> waiting;
    auto const flush = [&] {
        for (auto const& [to, out] : std::exchange(waiting, {}))
            on_repeats(to.first, to.second, out.bytes);
    };
    std::size_t repeats = 0;
    auto const add_repeat = [&](std::size_t rule, std::uint64_t first, occurrence const& item) {
        std::size_t const shard = plan.shard_of(item.index);
        std::uint64_t const record = item.index - plan.place_of(shard).start.records;
        waiting[{shard, job.section_of(record)}](repeat{record, rule, item.where, first});
        if (++repeats % max_waiting_repeats == 0)
            flush();
    };

    std::uint64_t count = 0;
    key_piece piece;
    while (std::optional<std::string> const bytes = keys()) {
        piece.read(*bytes);
        shard_place const& place = plan.place_of(piece.shard);
        std::uint64_t const records = place.is_void ? 0 : plan.summary_of(piece.shard).outline.records;
        unique_checker& checker = checkers.at(piece.rule);
        // A shard that was scanned again after its file changed may have more records than the plan has.
        for (std::size_t at = 0; at < piece.entries.size() && piece.entries[at].item.index < records; ++at) {
            checker.prefetch(piece.entries[std::min(at + prefetch_lead, piece.entries.size() - 1)].key);
            auto [key, item] = piece.entries[at];
            item.index += place.start.records;
            if (std::optional<std::uint64_t> const first = checker.add(key, item))
                add_repeat(piece.rule, *first, item);
            ++count;
        }
    }
    for (std::size_t rule = 0; rule < checkers.size(); ++rule)
        checkers[rule].finish(std::bind_front(add_repeat, rule));
    flush();
    return count;
}

std::vector<std::string> settle_shard(shard_job const& job, job_plan const& plan, std::size_t number,
                                      shard const& part, settle_inputs const& in,
                                      std::function<void(error const&)> const& on_error, job_totals& totals) {
    shard_place const& place = plan.place_of(number);
    shard_summary const& planned = plan.summary_of(number);
    if (place.is_void)
        return {};
    shard_merger merger{job, place, in.repeats, place.must_be_read_again ? in.routes : record_routes{},
                        [&](error const& found) {
                            totals.add(found);
                            on_error(found);
                        }};
    shard_summary found;
    summary const counts = merger.run([&] {
        key_partitioner keys{job, number, {}};
        if (place.must_be_read_again)
            return merger.read(part, in.read, keys, found);
        found = wire_reader{in.summary}.next<shard_summary>();
        merger.replay(in.events);
    });
    totals.add(counts, merger.signs());
    if (merger.is_stopped())
        totals.lose_input();
    if (found.failed_files.empty() && to_wire(found.outline) != to_wire(planned.outline)) {
        found.failed_files = {planned.failed_files.empty() ? part.files.front().path
                                                           : planned.failed_files.front()};
        on_error(totals.add_changed_file(found.failed_files.front()));
    }
    return found.failed_files;
}

} // namespace sluice::detail
