#include "shards/steps.hpp"

#include <deque>
#include <map>

namespace sluice::detail {
namespace {

constexpr std::size_t events_piece_size = 256U << 10U;
constexpr std::size_t max_waiting_repeats = 1U << 18U;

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
        outline_builder builder{job_, constraints_, keys, found,
                                [&](batch_result& result, notable_rows& rows) {
                                    if (keep)
                                        keep(result, rows);
                                    take(result, rows);
                                }};
        found.failed_files = read_shard(job_, part, storage, builder);
    }

    /// Takes the results that a scan has saved.
    void replay(piece_source const& pieces) {
        batch_result result;
        notable_rows rows;
        item_constraints const& constraints = constraints_->of_each;
        node const* const ordering = job_.rules().ordering;
        for (std::uint64_t first = 0; std::optional<std::string> const piece = pieces();) {
            for (wire_reader in{*piece}; !in.is_empty();) {
                std::size_t const count = load_result(in, result, rows);
                result.records.rows.bind(constraints);
                restore_rows(result.records.rows, constraints, ordering, std::exchange(first, first + count),
                             count, rows.ordered, rows.unread);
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

/// Gathers a bucket's repeats by the section to which they go back.
class repeat_sorter {
public:
    repeat_sorter(shard_job const& job, job_plan const& plan, repeat_piece_handler const& on_repeats)
        : job_{job}, plan_{plan}, on_repeats_{on_repeats} {}

    void add(std::size_t rule, std::uint64_t first, occurrence const& item) {
        std::size_t const shard = plan_.shard_of(item.index);
        std::uint64_t const record = item.index - plan_.place_of(shard).start.records;
        pieces_[{shard, job_.section_of(record)}](repeat{record, rule, item.where, first});
        if (++waiting_ == max_waiting_repeats)
            flush();
    }

    void flush() {
        waiting_ = 0;
        for (auto const& [to, piece] : std::exchange(pieces_, {}))
            on_repeats_(to.first, to.second, piece.bytes);
    }

private:
    shard_job const& job_;
    job_plan const& plan_;
    repeat_piece_handler const& on_repeats_;
    std::map<std::pair<std::size_t, std::uint64_t>, wire_writer> pieces_;
    std::size_t waiting_ = 0;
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
    repeat_sorter repeats{job, plan, on_repeats};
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
                repeats.add(piece.rule, *first, item);
            ++count;
        }
    }
    for (std::size_t rule = 0; rule < checkers.size(); ++rule)
        checkers[rule].finish(
            [&](std::uint64_t first, occurrence const& item) { repeats.add(rule, first, item); });
    repeats.flush();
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
