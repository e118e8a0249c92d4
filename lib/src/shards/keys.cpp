#include "shards/keys.hpp"

namespace sluice::detail {
namespace {

/// A key that comes more often than once in this many records mostly stays among the recent ones.
constexpr std::size_t recent_key_count = 1U << 13U;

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

key_dealer::key_dealer(shard_job const& job, std::size_t shard, key_handler on_keys)
    : job_{job}, shard_{shard}, on_keys_{std::move(on_keys)},
      rules_(job.rules().unique.size()), section_end_{job.section_end(0)} {
    for (rule_state& state : rules_) {
        state.recent.resize(recent_key_count);
        state.piles.resize(on_keys_ ? job.buckets() : 0);
    }
}

void key_dealer::deal(std::size_t rule, digest key, occurrence const& item) {
    ++keys_dealt_;
    if (!on_keys_)
        return;
    // A bucket's table takes its bits from either half, so each must stay uniform there.
    auto& [out, last] = rules_[rule].piles[(key.low ^ key.high) % job_.buckets()];
    if (out.bytes.empty())
        out(shard_, rule);
    out(key, item.index - last.index, item.where.offset - last.where.offset,
        item.where.line - last.where.line, item.where.column());
    last = item;
}

std::vector<repeat> key_dealer::take(record_table const& table, std::uint64_t first_record) {
    std::vector<repeat> repeats;
    for (std::size_t row = 0; !rules_.empty() && row < table.rows.count; ++row) {
        std::uint64_t const record = first_record + row;
        if (record == section_end_) {
            flush();
            section_start_ = std::exchange(section_end_, job_.section_end(record));
        }
        for (std::size_t rule = 0; rule < rules_.size(); ++rule) {
            whole_rules::uniqueness const& place = job_.rules().unique[rule];
            digest const key = table.rows.keyed[place.table].unique[place.column].keys[row];
            checksum_ = checksum_ * 0x9E3779B97F4A7C15U + key.high;
            if (key == digest_column::no_key)
                continue;
            recent_key& recent = rules_[rule].recent[key.low % recent_key_count];
            if (recent.key == key && recent.record >= section_start_) {
                repeats.push_back({record, rule, table.start_of(row), recent.record});
            } else {
                recent = {key, record};
                deal(rule, key, {record, table.start_of(row)});
            }
        }
    }
    return repeats;
}

void key_dealer::flush() {
    for (rule_state& state : rules_)
        for (std::size_t bucket = 0; bucket < state.piles.size(); ++bucket)
            if (!state.piles[bucket].out.bytes.empty())
                on_keys_(bucket, std::exchange(state.piles[bucket], {}).out.bytes);
}

} // namespace sluice::detail
