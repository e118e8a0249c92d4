#include "shards/steps.hpp"

#include <deque>
#include <map>

namespace sluice::detail {
namespace {

constexpr std::size_t findings_piece_size = 256U << 10U;
constexpr std::size_t most_waiting_repeats = 1U << 18U;

/// The ordered step for one shard.
class shard_merger {
public:
    /// With no place, the shard is merged as if it were alone.
    shard_merger(shard_job const& job, shard_place const* place, repeat_source repeats,
                 record_routes const& routes, std::function<void(error const&)> on_error)
        : merger_{job.root(), job.setup().chosen, job.setup().selector.wildcard_steps(), job.allowed()},
          rules_{job, place, std::move(repeats),
                 [this](fault const& found) { merger_.take_rule_fault(found); }},
          on_error_{std::move(on_error)} {
        shard_start const start = place != nullptr ? place->start : shard_start{};
        records_before_ = start.records;
        origin_ = place != nullptr ? place->origin : position{};
        merger_.handlers.on_valid_lines = routes.valid;
        merger_.handlers.on_invalid_lines = routes.invalid;
        if (on_error_)
            merger_.handlers.on_error = [this](error const& found, tally_id const& /*tally*/) {
                send(found);
                return true;
            };
        merger_.on_stop = [this] { is_stopped_ = true; };
        merger_.begin_shard(start, rules_);
    }

    [[nodiscard]] bool is_stopped() const { return is_stopped_; }

    void take(batch_result& result, notable_rows& rows) {
        rules_.expect(result.records.rows.count, std::move(rows));
        merger_.take(result);
    }

    /// Runs `feed`, which calls `take`. Returns the counts of this shard.
    template <class Feed>
    summary run(Feed const& feed) {
        try {
            feed();
            origin_ = {}; // What is said of the array of records has its own place.
            merger_.end();
        } catch (interrupted const&) {
            merger_.end_early();
        }
        merger_.close(is_stopped_);
        summary counts = merger_.totals();
        counts.records -= records_before_;
        return counts;
    }

private:
    void send(error const& found) {
        moved_ = found;
        moved_.offset += origin_.offset;
        moved_.line += origin_.line - 1;
        on_error_(moved_);
    }

    record_merger merger_;
    shard_rules rules_;
    std::function<void(error const&)> on_error_;
    std::uint64_t records_before_ = 0;
    position origin_;
    error moved_;
    bool is_stopped_ = false;
};

void read_with_outline(shard_job const& job, shard const& part, storage_reader const& read, key_dealer& keys,
                       shard_summary& found, outline_builder::result_handler next) {
    found.outline.is_inside_file = part.is_inside_file();
    outline_builder builder{job, keys, found, std::move(next)};
    found.failed_files = read_shard(job, part, read, builder);
}

void replay_findings(piece_source const& pieces, shard_merger& merger) {
    batch_result result;
    notable_rows rows;
    while (std::optional<std::string> const piece = pieces()) {
        for (wire_reader in{*piece}; !in.is_empty();) {
            read_result(in, result, rows);
            merger.take(result, rows);
        }
    }
}

/// Gathers a bucket's repeats by the section to which they go back.
class repeat_sorter {
public:
    repeat_sorter(shard_job const& job, job_plan const& plan, repeat_piece_handler const& on_repeats)
        : job_{job}, plan_{plan}, on_repeats_{on_repeats} {}

    void add(std::size_t rule, std::uint64_t first, occurrence const& item) {
        std::size_t const shard = plan_.shard_of(item.index);
        std::uint64_t const record = item.index - plan_.place_of(shard).start.records;
        pieces_[{shard, job_.section_of(record)}](repeat{record, rule, item.where, first});
        if (++waiting_ == most_waiting_repeats)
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
    hasher_scope const scope{job.hashes()};
    shard_merger merger{job, nullptr, {}, job.routes_in_scan() ? out.routes : record_routes{}, {}};
    key_dealer keys{job, number, out.on_keys};
    shard_summary found;
    wire_writer kept;
    found.alone = merger.run([&] {
        read_with_outline(job, part, read, keys, found, [&](batch_result& result, notable_rows& rows) {
            if (kept.bytes.size() >= findings_piece_size)
                out.on_findings(std::exchange(kept, {}).bytes);
            write_result(kept, result, rows);
            merger.take(result, rows);
        });
    });
    out.on_findings(kept.bytes);
    keys.flush();
    return to_wire(found);
}

std::uint64_t find_repeats(shard_job const& job, job_plan const& plan, piece_source const& keys,
                           repeat_piece_handler const& on_repeats) {
    constexpr std::size_t prefetch_lead = 16;
    std::deque<unique_tally> tallies;
    while (tallies.size() < job.rules().unique.size())
        tallies.emplace_back(job.allowed());
    repeat_sorter repeats{job, plan, on_repeats};
    std::uint64_t count = 0;
    key_piece piece;
    while (std::optional<std::string> const bytes = keys()) {
        piece.read(*bytes);
        shard_place const& place = plan.place_of(piece.shard);
        std::uint64_t const records = place.is_void ? 0 : plan.summary_of(piece.shard).outline.records;
        unique_tally& tally = tallies.at(piece.rule);
        // A shard that was scanned again after its file changed may have more records than the plan has.
        for (std::size_t at = 0; at < piece.entries.size() && piece.entries[at].item.index < records; ++at) {
            tally.prefetch(piece.entries[std::min(at + prefetch_lead, piece.entries.size() - 1)].key);
            auto [key, item] = piece.entries[at];
            item.index += place.start.records;
            if (std::optional<std::uint64_t> const first = tally.add(key, item))
                repeats.add(piece.rule, *first, item);
            ++count;
        }
    }
    for (std::size_t rule = 0; rule < tallies.size(); ++rule)
        tallies[rule].finish(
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
    hasher_scope const scope{job.hashes()};
    shard_merger merger{job, &place, in.repeats, place.must_be_read_again ? in.routes : record_routes{},
                        [&](error const& found) {
                            totals.add(found);
                            on_error(found);
                        }};
    shard_summary found;
    totals.add(merger.run([&] {
        if (!place.must_be_read_again) {
            found = wire_reader{in.summary}.next<shard_summary>();
            return replay_findings(in.findings, merger);
        }
        found.skipped_types = plan.usable_types().value_or(sort_types{});
        key_dealer keys{job, number, {}};
        read_with_outline(job, part, in.read, keys, found, std::bind_front(&shard_merger::take, &merger));
    }));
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
