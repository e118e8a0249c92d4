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

auto fields_of(maybe_const<repeat> auto& it) {
    return std::tie(it.record, it.rule, it.where, it.first);
}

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

/// Deals the keys of one shard to the buckets.
class key_dealer {
public:
    /// Without a handler, it only finds the shard's own repeats.
    key_dealer(shard_job const& job, std::size_t shard, key_handler on_keys);

    /// Returns the repeats that need no bucket.
    std::vector<repeat> take(record_table const& table, std::uint64_t first_record);
    void flush();

    [[nodiscard]] std::uint64_t keys_dealt() const { return keys_dealt_; }
    /// Of all keys, and their order.
    [[nodiscard]] std::uint64_t checksum() const { return checksum_; }

private:
    struct recent_key {
        digest key;
        std::uint64_t record = unbounded;
    };
    struct pile {
        wire_writer out;
        occurrence last;
    };
    struct rule_state {
        std::vector<recent_key> recent;
        std::vector<pile> piles; ///< One for each bucket.
    };

    void deal(std::size_t rule, digest key, occurrence const& item);

    shard_job const& job_;
    std::size_t shard_;
    key_handler on_keys_;
    std::vector<rule_state> rules_;
    std::uint64_t section_start_ = 0;
    std::uint64_t section_end_;
    std::uint64_t keys_dealt_ = 0;
    std::uint64_t checksum_ = 0;
};

} // namespace sluice::detail
