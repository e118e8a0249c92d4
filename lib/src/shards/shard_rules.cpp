#include "shards/shard_rules.hpp"

namespace sluice::detail {
namespace {

std::pair<std::uint64_t, std::size_t> turn_of(repeat const& found) {
    return {found.record, found.rule};
}

} // namespace

shard_rules::shard_rules(shard_job const& job, shard_place const* place, repeat_source repeats,
                         record_rules::fault_handler on_fault)
    : job_{job}, source_{std::move(repeats)}, on_fault_{std::move(on_fault)} {
    whole_rules const& rules = job.rules();
    if (rules.ordering != nullptr)
        order_.begin(rules.ordering->array.ordering);
    if (place == nullptr)
        return;
    ending_ = place->ends_job;
    records_before_ = place->start.records;
    if (rules.max_items != nullptr && rules.max_items->array.max_items >= records_before_)
        surplus_ = rules.max_items->array.max_items - records_before_;
    for (order_row const& row : place->seam.rows)
        row.give_to(order_, 0);
}

std::span<repeat const> shard_rules::repeats_around(std::uint64_t record) {
    if (std::exchange(section_, job_.section_of(record)) == job_.section_of(record) || !source_)
        return section_repeats_;
    section_repeats_.clear();
    for (std::string const& piece : source_(section_))
        for (wire_reader in{piece}; !in.is_empty();)
            section_repeats_.push_back(in.next<repeat>());
    std::ranges::sort(section_repeats_, {}, turn_of);
    return section_repeats_;
}

void shard_rules::expect(std::size_t count, notable_rows rows) {
    rows_ = std::move(rows);
    next_repeat_ = next_ordered_ = 0;
    std::vector<repeat>& repeats = rows_.repeats;
    std::size_t const own_count = repeats.size();
    std::size_t own = 0;
    for (std::uint64_t from = next_; job_.has_keys() && from < next_ + count;) {
        std::uint64_t const to = std::min(job_.section_end(from), next_ + count);
        std::span<repeat const> const dealt = repeats_around(from);
        for (; own < own_count && repeats[own].record < to; ++own) {
            std::pair const earlier{repeats[own].first, repeats[own].rule};
            auto const known = std::ranges::lower_bound(dealt, earlier, {}, turn_of);
            repeats[own].first = known != dealt.end() && turn_of(*known) == earlier
                                     ? known->first
                                     : records_before_ + earlier.first;
        }
        repeats.insert(repeats.end(), std::ranges::lower_bound(dealt, from, {}, &repeat::record),
                       std::ranges::lower_bound(dealt, to, {}, &repeat::record));
        from = to;
    }
    std::ranges::sort(repeats, {}, turn_of);
}

std::size_t shard_rules::skip_rows(item_table const& /*table*/, std::size_t row, std::size_t limit) {
    std::uint64_t notable = surplus_ >= next_ ? surplus_ : unbounded;
    if (next_repeat_ < rows_.repeats.size())
        notable = std::min(notable, rows_.repeats[next_repeat_].record);
    if (next_ordered_ < rows_.ordered.size())
        notable = std::min(notable, rows_.ordered[next_ordered_].record);
    auto const skipped = std::min<std::uint64_t>(limit - row, notable - next_);
    next_ += skipped;
    return row + skipped;
}

void shard_rules::begin_row(position const& start) {
    if (node const* const schema = job_.rules().max_items; next_ == surplus_)
        raise(*schema, bad_count(keyword::max_items, schema->array.max_items, std::nullopt), start,
              records_before_ + next_);
}

void shard_rules::take_row(item_table const& /*table*/, std::size_t /*row*/, position const& /*start*/) {
    whole_rules const& rules = job_.rules();
    std::uint64_t const record = records_before_ + next_;
    // Each schema's rules have their turn together, by its rank, as in the event engine.
    auto const raise_repeats = [&](std::uint64_t last_rank) {
        for (; next_repeat_ < rows_.repeats.size(); ++next_repeat_) {
            repeat const& found = rows_.repeats[next_repeat_];
            whole_rules::uniqueness const& broken = rules.unique.at(found.rule);
            if (found.record != next_ || broken.schema->rank > last_rank)
                return;
            raise(*broken.schema, duplicate(broken.rule(), found.first, record), found.where, record);
        }
    };
    if (next_ordered_ < rows_.ordered.size() && rows_.ordered[next_ordered_].record == next_) {
        raise_repeats(rules.ordering->rank);
        order_row const& row = rows_.ordered[next_ordered_++];
        if (std::optional<violation> found = row.give_to(order_, records_before_))
            raise(*rules.ordering, *found, row.where, record);
    }
    raise_repeats(unbounded);
    ++next_;
}

void shard_rules::end(bool is_complete) {
    node const* const schema = job_.rules().min_items;
    std::uint64_t const count = records_before_ + next_;
    if (is_complete && ending_ && ending_->is_complete && schema != nullptr &&
        count < schema->array.min_items)
        raise(*schema, bad_count(keyword::min_items, schema->array.min_items, count),
              {unbounded, 1, unbounded}, std::nullopt);
}

void shard_rules::raise(node const& schema, violation const& found, position const& where,
                        std::optional<std::uint64_t> record) {
    fault_.level = 1;
    fault_.label = record;
    fault_.tally = {found.duplicate_under};
    error& out = fault_.data;
    out.line = where.line;
    out.column = where.column();
    out.offset = where.offset;
    out.schema_location.clear();
    describe(out, found, schema);
    on_fault_(fault_);
}

} // namespace sluice::detail
