#pragma once
// Entries lie in arrival order. A separate index finds them, and is rebuilt from them when it fills, so
// growing never needs two copies of anything. The index is made of buckets of one cache line. A slot in one
// holds an entry's number, and some bits of its digest: a *stamp*. So a new key mostly costs one line,
// which can be fetched ahead, and no branch that is hard to predict. A full bucket overflows into the next.
//
//     entries   0: (digest A, item 0)   1: (digest B, item 1)   2: (digest C, item 3)
//     bucket    count 2 | stamp of A, entry 0 | stamp of C, entry 2 | 13 free slots
//
// A big table is partitioned by digest, so that threads can fill and rebuild it side by side. Digests are
// uniform, so all partitions grow at once, and the table fills at the same count on any number of threads.

#include <array>
#include <optional>

#include "sequences/digest_list.hpp"
#include "simd/short_block.hpp"

namespace sluice::detail {

/// Maps digests to the index at which each was first seen.
class digest_table {
public:
    static constexpr std::size_t partition_count = 64;
    static std::size_t partition_of(digest key) { return key.high >> 58U; }

    explicit digest_table(run_resources const& resources) : resources_{resources}, claim_{resources} {}

    [[nodiscard, gnu::always_inline]] std::optional<std::uint64_t> find(digest key) const {
        if (is_indexed())
            return index_.is_plainly_new(key) ? std::nullopt : search(key);
        for (std::size_t i = 0; i < size_; ++i)
            if (small_entries_[i].key == key)
                return small_entries_[i].index;
        return std::nullopt;
    }

    /// `key` is not in the table. Returns false if the pool has no memory for it.
    [[gnu::always_inline]] bool try_insert(digest key, std::uint64_t index) {
        if (size_ == capacity_ && !try_grow())
            return false;
        if (is_indexed())
            insert(key, index);
        else
            small_entries_[size_] = {key, index};
        ++size_;
        return true;
    }

    /// Grows until `more` keys fit, as far as the pool allows. Returns how many do fit without growing again.
    std::size_t reserve(std::size_t more);
    [[nodiscard]] bool is_indexed() const { return index_.buckets != nullptr; }
    [[nodiscard]] bool is_partitioned() const { return !partitions_.empty(); }

    /// Inserts the keys that are new into what is reserved, and calls `on_repeat(at, first_index)` for the
    /// others. `entry_at(at)` gives a key and its index, for each number below `count`; `no_key` is passed
    /// over. The table is indexed. Threads may call it at once for different partitions of a partitioned
    /// table, and `recount` must follow.
    template <class EntryAt, class OnRepeat>
    void insert_all(std::size_t count, EntryAt entry_at, OnRepeat on_repeat) {
        constexpr std::size_t lead = 32;
        bucket_index const index = index_; // A local copy stays in registers.
        for (std::size_t at = 0; at < std::min(lead, count); ++at)
            index.prefetch(entry_at(at).key);
        for (std::size_t at = 0; at < count; ++at) {
            if (at + lead < count)
                index.prefetch(entry_at(at + lead).key);
            entry const next = entry_at(at);
            if (next.key == no_key) [[unlikely]]
                continue;
            if (index.is_plainly_new(next.key)) [[likely]]
                index.home_of(next.key)->add(index.stamp_of(next.key.low) | store(next));
            else if (std::optional<std::uint64_t> const first = search(next.key))
                on_repeat(at, *first);
            else
                insert(next.key, next.index);
        }
    }
    void recount();
    /// Gets the memory for `count` more keys ready, before threads insert them.
    void prepare_pages(std::size_t count);

    [[gnu::always_inline]] void prefetch(digest key) const { index_.prefetch(key); }

    void clear();

    struct entry {
        digest key;
        std::uint64_t index = 0;
    };
    static constexpr digest no_key{};

private:
    using slot = std::uint32_t;

    struct alignas(64) bucket {
        static constexpr slot capacity = 15;

        /// The first word counts the filled slots. A stamp has its top bit set, so it matches neither the
        /// count nor a free slot.
        std::array<slot, capacity + 1> words{};

        [[nodiscard]] bool is_full() const { return words[0] == capacity; }
        void add(slot filled) { words[++words[0]] = filled; }

        [[nodiscard, gnu::always_inline]] bool has_stamp(slot stamp, slot stamp_mask) const {
            return any_equal(words.data(), stamp_mask, stamp);
        }
    };
    static constexpr std::size_t slots_per_bucket = sizeof(bucket) / sizeof(slot);

    struct bucket_index {
        bucket* buckets = nullptr;
        std::size_t partition_stride = 0; ///< 0 until the table is partitioned.
        std::size_t mask = 0;             ///< Cuts a digest to a bucket's number in its partition.
        slot stamp_mask = 0;

        [[nodiscard]] bucket* first_of(std::size_t partition) const {
            return buckets + partition * partition_stride;
        }
        /// Null if there are no buckets.
        [[nodiscard]] bucket* home_of(digest key) const {
            return first_of(partition_of(key)) + (key.low & mask);
        }
        [[nodiscard]] slot stamp_of(std::uint64_t low_word) const {
            return (static_cast<slot>(low_word >> 32U) & stamp_mask) | 0x80000000U;
        }
        /// Whether the key's own bucket has room and no slot with the key's stamp, which proves that the key
        /// is new.
        [[nodiscard, gnu::always_inline]] bool is_plainly_new(digest key) const {
            bucket const& home = *home_of(key);
            return !home.has_stamp(stamp_of(key.low), stamp_mask) && !home.is_full();
        }
        [[gnu::always_inline]] void prefetch(digest key) const { __builtin_prefetch(home_of(key), 1); }
        [[gnu::always_inline]] void place(std::size_t partition, std::uint64_t low_word, slot number) const {
            bucket* const first = first_of(partition);
            std::size_t at = low_word & mask;
            while (first[at].is_full())
                at = (at + 1) & mask;
            first[at].add(stamp_of(low_word) | number);
        }
    };

    /// Returns the entry's number.
    [[gnu::always_inline]] slot store(entry const& added) {
        if (!is_partitioned()) {
            small_entries_[small_size_] = added;
            return static_cast<slot>(small_size_++);
        }
        digest_list& part = partitions_[partition_of(added.key)];
        auto const number = static_cast<slot>(part.size());
        part.push(added.key, added.index, arena_);
        return number;
    }

    [[nodiscard]] std::optional<std::uint64_t> search(digest key) const;
    void insert(digest key, std::uint64_t index);
    bool try_grow();
    void set_index(bucket* buckets, std::size_t slots_of_each);
    void rebuild_small_index(std::size_t slots);
    void rebuild_big_index(std::size_t slots);

    run_resources const& resources_;
    bucket_index index_; ///< Has no buckets while the table is so small that a scan is quicker.
    std::size_t size_ = 0;
    std::size_t capacity_ = 0;

    // Small tables live on the heap, and big ones in pages.
    std::vector<entry> small_entries_;
    std::size_t small_size_ = 0; ///< The count of `small_entries_`, once they are indexed.
    std::vector<bucket> small_buckets_;
    std::vector<digest_list> partitions_;
    pages big_buckets_;
    chunk_arena arena_;
    memory_claim claim_;
};

} // namespace sluice::detail
