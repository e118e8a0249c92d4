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
};

/// One rule's keys, on their way from a shard to a bucket. Each number is its distance from the last.
struct key_piece {
    struct entry {
        digest key;
        occurrence item;
    };

    std::size_t shard = 0;
    std::size_t rule = 0;
    std::vector<entry> entries;

    void read(std::string_view bytes);
};

using key_handler = std::function<void(std::size_t bucket, std::string_view piece)>;

/// Sends the keys of one shard to the buckets.
class key_partitioner {
public:
    /// Without a handler, it only finds the shard's own repeats.
    key_partitioner(shard_job const& job, std::size_t shard, key_handler on_keys);

    /// Returns the repeats that need no bucket.
    std::vector<repeat> take(record_table const& table, std::uint64_t first_record);
    void flush();

    [[nodiscard]] std::uint64_t keys_sent() const { return keys_sent_; }
    /// Of all keys, and their order.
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
        std::vector<recent_key> recent;
        std::vector<partition_buffer> buffers; ///< One for each bucket.
    };

    void send(std::size_t rule, digest key, occurrence const& item);

    shard_job const& job_;
    std::size_t shard_;
    key_handler on_keys_;
    std::vector<rule_state> rules_;
    std::uint64_t section_start_ = 0;
    std::uint64_t section_end_;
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
    void mark(item_table& table, std::vector<repeat> own);

private:
    std::span<repeat const> from_buckets(std::uint64_t section);

    shard_job const& job_;
    std::uint64_t records_before_;
    repeat_source source_;
    std::uint64_t next_record_ = 0;
    std::uint64_t section_ = unbounded;
    std::vector<repeat> section_repeats_;
};

} // namespace sluice::detail
