#include "shards/keys.hpp"

namespace sluice::detail {
namespace {

/// A key that comes more often than once in this many records mostly stays among the recent ones.
constexpr std::size_t recent_key_count = 1U << 13U;

std::pair<std::uint64_t, std::size_t> record_and_rule(repeat const& found) {
    return {found.record, found.rule};
}

} // namespace

void key_piece::read(std::string_view bytes) {
    wire_reader in{bytes};
    in(shard, rule);
    entries.clear();
    for (entry next; !in.is_empty(); entries.push_back(next)) {
        position& where = next.item.where;
        in(next.key);
        next.item.index += in.next<std::uint64_t>();
        where.offset += in.next<std::uint64_t>();
        where.line += in.next<std::uint64_t>();
        where.line_start = where.offset + 1 - in.next<std::uint64_t>();
    }
}

key_partitioner::key_partitioner(shard_job const& job, std::size_t shard, key_handler on_keys)
    : job_{job}, shard_{shard}, on_keys_{std::move(on_keys)},
      rules_(job.rules().unique.size()), section_end_{job.section_end(0)} {
    for (rule_state& state : rules_) {
        state.recent.resize(recent_key_count);
        state.buffers.resize(on_keys_ ? job.buckets() : 0);
    }
}

void key_partitioner::send(std::size_t rule, digest key, occurrence const& item) {
    ++keys_sent_;
    if (!on_keys_)
        return;
    // A bucket's table takes its bits from either half, so each must stay uniform there.
    auto& [out, last] = rules_[rule].buffers[(key.low ^ key.high) % job_.buckets()];
    if (out.bytes.empty())
        out(shard_, rule);
    out(key, item.index - last.index, item.where.offset - last.where.offset,
        item.where.line - last.where.line, item.where.column());
    last = item;
}

std::vector<repeat> key_partitioner::take(record_table const& table, std::uint64_t first_record) {
    std::vector<repeat> repeats;
    for (std::size_t row = 0; !rules_.empty() && row < table.rows.count; ++row) {
        std::uint64_t const record = first_record + row;
        if (record == section_end_) {
            flush();
            section_start_ = std::exchange(section_end_, job_.section_end(record));
        }
        for (std::size_t rule = 0; rule < rules_.size(); ++rule) {
            shared_rules::uniqueness const& place = job_.rules().unique[rule];
            digest const key = table.rows.keyed[place.table].unique[place.column].keys[row];
            checksum_ = checksum_ * 0x9E3779B97F4A7C15U + key.high;
            if (key == digest_column::no_key)
                continue;
            recent_key& recent = rules_[rule].recent[key.low % recent_key_count];
            if (recent.key == key && recent.record >= section_start_) {
                repeats.push_back({record, rule, table.start_of(row), recent.record});
            } else {
                recent = {key, record};
                send(rule, key, {record, table.start_of(row)});
            }
        }
    }
    return repeats;
}

void key_partitioner::flush() {
    for (rule_state& state : rules_)
        for (std::size_t bucket = 0; bucket < state.buffers.size(); ++bucket)
            if (!state.buffers[bucket].out.bytes.empty())
                on_keys_(bucket, std::exchange(state.buffers[bucket], {}).out.bytes);
}

std::span<repeat const> repeat_marker::from_buckets(std::uint64_t section) {
    if (std::exchange(section_, section) == section || !source_)
        return section_repeats_;
    section_repeats_.clear();
    for (std::string const& piece : source_(section))
        for (wire_reader in{piece}; !in.is_empty();)
            section_repeats_.push_back(in.next<repeat>());
    std::ranges::sort(section_repeats_, {}, record_and_rule);
    return section_repeats_;
}

void repeat_marker::mark(item_table& table, std::vector<repeat> own) {
    if (table.count == 0)
        return;
    std::uint64_t const first = std::exchange(next_record_, next_record_ + table.count);
    std::vector<repeat> all;
    auto next = own.begin();
    for (std::uint64_t from = first, to = 0; job_.has_keys() && from < next_record_; from = to) {
        to = std::min(job_.section_end(from), next_record_);
        std::span<repeat const> const sent = from_buckets(job_.section_of(from));
        // The earlier record of an own repeat may itself repeat one of another shard.
        for (; next != own.end() && next->record < to; all.push_back(*next++)) {
            std::pair const earlier{next->first, next->rule};
            auto const known = std::ranges::lower_bound(sent, earlier, {}, record_and_rule);
            next->first = known != sent.end() && record_and_rule(*known) == earlier
                              ? known->first
                              : records_before_ + earlier.first;
        }
        all.insert(all.end(), std::ranges::lower_bound(sent, from, {}, &repeat::record),
                   std::ranges::lower_bound(sent, to, {}, &repeat::record));
    }
    std::ranges::sort(all, {}, record_and_rule);
    auto const column_of = [&](shared_rules::uniqueness rule) -> digest_column& {
        return table.keyed[rule.table].unique[rule.column];
    };
    for (shared_rules::uniqueness const rule : job_.rules().unique)
        column_of(rule).inserted_rows = table.count;
    for (repeat const& found : all) {
        column_of(job_.rules().unique.at(found.rule)).repeats.push_back({found.record - first, found.first});
        if (position& start = table.starts[found.record - first]; start.offset != found.where.offset)
            start = found.where; // A table that has been restored lacks it.
    }
}

} // namespace sluice::detail
