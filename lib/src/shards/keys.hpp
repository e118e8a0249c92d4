#pragma once
// Uniqueness across shards. Each key goes to the bucket that its digest chooses, as that digest and its
// record's place, and comes back only if it is a repeat. A key that its own shard has just seen goes nowhere,
// so one that is repeated without end does not fill one bucket.

#include "shards/job.hpp"
#include "shards/wire.hpp"

namespace sluice::detail {

/// A record whose key an earlier one has. Its number and place are counted in its shard.
struct repeat {
    std::uint64_t record = 0;
    std::size_t rule = 0;
    position where;
    /// From a bucket: the first with the key, counted in the job. From the shard itself: an earlier one in
    /// the same section, which was sent to its bucket.
    std::uint64_t first = 0;

    [[nodiscard]] std::pair<std::uint64_t, std::size_t> record_and_rule() const { return {record, rule}; }
};

/// One rule's keys, on their way from a shard to a bucket. Each number is its distance from the last.
struct key_piece {
    std::size_t shard = 0;
    std::size_t rule = 0;
    std::vector<keyed_item> entries;

    void read(std::string_view bytes) {
        wire_reader in{bytes};
        in(shard, rule);
        entries.clear();
        for (keyed_item next; !in.is_empty(); entries.push_back(next)) {
            position& where = next.item.where;
            in(next.key);
            next.item.index += in.next<std::uint64_t>();
            where.offset += in.next<std::uint64_t>();
            where.line += in.next<std::uint64_t>();
            where.line_start = where.offset + 1 - in.next<std::uint64_t>();
        }
    }
};

using key_handler = std::function<void(std::size_t bucket, std::string_view piece)>;

/// Sends the keys of one shard to the buckets.
class key_partitioner {
public:
    /// Without a handler, it only finds the shard's own repeats.
    key_partitioner(shard_job const& job, std::size_t shard, key_handler on_keys)
        : job_{job}, shard_{shard}, on_keys_{std::move(on_keys)}, rules_(job.rules().unique.size()) {
        for (rule_state& state : rules_)
            state.buffers.resize(on_keys_ ? job.buckets() : 0);
    }

    /// Returns the repeats that need no bucket.
    std::vector<repeat> take(record_table const& table, std::uint64_t first_record) {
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
                recent_key& recent = rules_[rule].recent[key.low % rules_[rule].recent.size()];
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

    void flush() {
        for (rule_state& state : rules_)
            for (std::size_t bucket = 0; bucket < state.buffers.size(); ++bucket)
                if (!state.buffers[bucket].out.bytes.empty())
                    on_keys_(bucket, std::exchange(state.buffers[bucket], {}).out.bytes);
    }

    [[nodiscard]] std::uint64_t keys_sent() const { return keys_sent_; }
    /// Changes with any key or their order, and so shows a file that has changed between two readings.
    [[nodiscard]] std::uint64_t checksum() const { return checksum_; }

private:
    struct recent_key {
        digest key;
        std::uint64_t record = unbounded;
    };
    struct partition_buffer {
        wire_writer out;
        occurrence last;
    };
    struct rule_state {
        /// A key that comes more often than once in this many records mostly stays among the recent ones.
        std::array<recent_key, 1U << 13U> recent;
        std::vector<partition_buffer> buffers; ///< One for each bucket.
    };

    void send(std::size_t rule, digest key, occurrence const& item) {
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

    shard_job const& job_;
    std::size_t shard_;
    key_handler on_keys_;
    std::vector<rule_state> rules_;
    std::uint64_t section_start_ = 0;
    std::uint64_t section_end_ = job_.section_end(0);
    std::uint64_t keys_sent_ = 0;
    std::uint64_t checksum_ = 0;
};

/// Gives the buckets' pieces for one section of a shard, in any order.
using repeat_source = std::function<std::vector<std::string>(std::uint64_t section)>;

/// Writes a shard's repeats into its tables, as the checker of one machine would have.
class repeat_marker {
public:
    /// Without a source, the shard is alone.
    repeat_marker(shard_job const& job, std::uint64_t records_before, repeat_source source)
        : job_{job}, records_before_{records_before}, source_{std::move(source)} {}

    /// For each of the shard's tables in turn. `own` are the repeats that `key_partitioner` has found in it.
    void mark(item_table& table, std::vector<repeat> own) {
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
                auto const known = std::ranges::lower_bound(sent, earlier, {}, &repeat::record_and_rule);
                next->first = known != sent.end() && known->record_and_rule() == earlier
                                  ? known->first
                                  : records_before_ + earlier.first;
            }
            all.insert(all.end(), std::ranges::lower_bound(sent, from, {}, &repeat::record),
                       std::ranges::lower_bound(sent, to, {}, &repeat::record));
        }
        std::ranges::sort(all, {}, &repeat::record_and_rule);
        for (auto const [keyed, column] : job_.rules().unique)
            table.keyed[keyed].unique[column].inserted_rows = table.count;
        for (repeat const& found : all) {
            auto const [keyed, column] = job_.rules().unique.at(found.rule);
            table.keyed[keyed].unique[column].repeats.push_back({found.record - first, found.first});
            if (position& start = table.starts[found.record - first]; start.offset != found.where.offset)
                start = found.where; // A table that has been restored lacks it.
        }
    }

private:
    std::span<repeat const> from_buckets(std::uint64_t section) {
        if (std::exchange(section_, section) == section || !source_)
            return section_repeats_;
        section_repeats_.clear();
        for (std::string const& piece : source_(section))
            for (wire_reader in{piece}; !in.is_empty();)
                section_repeats_.push_back(in.next<repeat>());
        std::ranges::sort(section_repeats_, {}, &repeat::record_and_rule);
        return section_repeats_;
    }

    shard_job const& job_;
    std::uint64_t records_before_;
    repeat_source source_;
    std::uint64_t next_record_ = 0;
    std::uint64_t section_ = unbounded;
    std::vector<repeat> section_repeats_;
};

} // namespace sluice::detail
