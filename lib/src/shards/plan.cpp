#include "shards/plan.hpp"

namespace sluice::detail {

job_plan::job_plan(shard_job const& job, std::span<std::string const> summaries)
    : places_(summaries.size()), is_clean_{!job.has_keys()} {
    if (summaries.empty())
        throw std::invalid_argument{"a job needs at least one shard"};
    for (std::string const& bytes : summaries)
        summaries_.push_back(wire_reader{bytes}.next<shard_summary>());
    for (shard_place& place : places_)
        place.must_be_read_again = job.routes() && !job.routes_in_scan();
    place_shards(job);
    if (job.rules().ordering != nullptr)
        join_orders(job, *job.rules().ordering);
}

void job_plan::place_shards(shard_job const& job) {
    shared_rules const& rules = job.rules();
    std::size_t input_count = 0;
    for (shard_summary const& known : summaries_)
        input_count += known.outline.inputs.size();
    inputs_.reserve(input_count); // The places point into it.

    shard_start next;
    next.has_other_content = std::ranges::any_of(
        summaries_, [](shard_summary const& known) { return known.outline.counts.filled != 0; });
    is_clean_ = is_clean_ && next.has_other_content;
    position origin;
    run_ending ending;
    std::size_t last = 0;
    for (std::size_t shard = 0; shard < places_.size(); ++shard) {
        shard_outline const& outline = summaries_[shard].outline;
        shard_outline const& before = summaries_[last].outline;
        shard_place& place = places_[shard];
        next.is_inside_input = outline.is_inside_file;
        next.inputs = inputs_;
        place.start = next;
        place.is_void = shard != 0 && (before.ends_run || (outline.is_inside_file && before.counts.has_gaps));
        if (place.is_void)
            continue;
        last = shard;
        place.origin = outline.is_inside_file ? origin : position{};
        origin = {place.origin.offset + outline.end.offset, place.origin.line + outline.end.line - 1};
        for (begun_input const& input : outline.inputs)
            inputs_.push_back({input.name, next.records + input.first_record});
        if (next.records == 0 && outline.array_start)
            next.array_start = outline.array_start;
        // Only a reading tells where the first record too many starts. A scan may have taken another for it.
        bool const has_surplus = rules.has_surplus(next.records, outline.records);
        place.must_be_read_again = place.must_be_read_again || has_surplus ||
                                   (job.routes() && rules.has_surplus(0, outline.records));
        next.records += outline.records;
        keys_sent_ += outline.keys_sent;
        ending.is_complete = ending.is_complete && !outline.counts.has_gaps;
        ending.matched_slots |= outline.matched_slots;
        summary const& alone = summaries_[shard].alone;
        is_clean_ = is_clean_ && alone.complete && alone.errors == 0 && !has_surplus;
    }
    places_[last].ending = ending;
    is_clean_ = is_clean_ && std::ranges::none_of(rules.sizes, [&](count_bounds size) {
                    return size.is_too_few(next.records);
                });
}

void job_plan::join_orders(shard_job const& job, node const& schema) {
    order_checker checker;
    checker.begin(schema);
    std::optional<sort_types> usable_types;
    order_seam seam;
    for (std::size_t shard = 0; shard < places_.size(); ++shard) {
        shard_place& place = places_[shard];
        if (place.is_void)
            continue;
        place.seam = seam;
        order_seam const& own = summaries_[shard].outline.seam;
        // Whether the shard alone has given each record the right verdict.
        bool fits = own.is_uniform();
        for (order_row row : own.rows) {
            bool const is_first = row.record == own.rows.front().record;
            row.record += place.start.records;
            if (checker.take(row.sort_keys(), row.record, job.setup().for_engine().errors).has_value() &&
                is_first)
                fits = false;
            if (!usable_types && checker.has_item_before(row.record + 1))
                usable_types = row.types();
            seam.add(row);
        }
        std::optional<sort_types> const& skipped = summaries_[shard].skipped_types;
        place.must_be_read_again =
            place.must_be_read_again || (skipped && skipped != usable_types) || (job.routes() && !fits);
        is_clean_ = is_clean_ && fits;
    }
}

} // namespace sluice::detail
