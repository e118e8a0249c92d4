#pragma once
// Entries lie in arrival order. A separate index of 4-byte slots finds them, and is rebuilt from them when it
// fills, so growing never needs two copies of anything. A slot holds an entry's number, and digest bits in
// what the number leaves.
//
// A big table is partitioned by digest, so that threads can fill and rebuild it side by side. Digests are
// uniform, so all partitions grow at once, and the table fills at the same count on any number of threads.

#include <mutex>
#include <optional>
#include <vector>

#include "arrays/pages.hpp"
#include "arrays/resources.hpp"
#include "value/digest.hpp"

namespace sluice::detail {

/// Maps digests to the index at which each was first seen.
class digest_table {
public:
    static constexpr std::size_t partition_count = 64;
    static std::size_t partition_of(digest key) { return key.high >> 58U; }

    explicit digest_table(resources const& allowed) : resources_{allowed}, claim_{allowed} {}

    [[nodiscard, gnu::always_inline]] std::optional<std::uint64_t> find(digest key) const {
        if (slots_ == nullptr) {
            for (std::size_t i = 0; i < size_; ++i)
                if (small_entries_[i].key == key)
                    return small_entries_[i].index;
            return std::nullopt;
        }
        slot const found = *slot_for(key);
        return found != 0 ? std::optional{entry_at(key, found).index} : std::nullopt;
    }

    /// `key` is not in the table. Returns false if the pool has no memory for it.
    [[gnu::always_inline]] bool try_insert(digest key, std::uint64_t index) {
        if (size_ == capacity_ && !try_grow())
            return false;
        if (slots_ == nullptr)
            small_entries_[size_] = {key, index};
        else
            append(*slot_for(key), {key, index});
        ++size_;
        return true;
    }

    /// Grows until `more` keys fit, as far as the pool allows. Returns how many do fit without growing again.
    std::size_t reserve(std::size_t more);
    [[nodiscard]] bool is_indexed() const { return slots_ != nullptr; }
    [[nodiscard]] bool is_partitioned() const { return !partitions_.empty(); }

    /// `find`, or else insert into what is reserved. The table is indexed. Threads may call it at once for
    /// different partitions of a partitioned table, and `recount` must follow.
    [[gnu::always_inline]] std::optional<std::uint64_t> find_or_insert(digest key, std::uint64_t index) {
        slot& found = *slot_for(key);
        if (found != 0)
            return entry_at(key, found).index;
        append(found, {key, index});
        return std::nullopt;
    }
    void recount();

    [[gnu::always_inline]] void prefetch(digest key) const {
        // In a full index, a search often runs on into the next cache line.
        __builtin_prefetch(index_of(key) + (key.low & mask_), 1);
        __builtin_prefetch(index_of(key) + ((key.low + 6) & mask_), 1);
    }

    void clear();

private:
    struct entry {
        digest key;
        std::uint64_t index = 0;
    };
    using slot = std::uint32_t;
    static constexpr std::size_t entries_per_chunk = 1024;

    struct alignas(64) partition {
        std::size_t size = 0;
        std::vector<entry*> chunks;

        [[nodiscard]] entry& at(std::size_t number) const {
            return chunks[number / entries_per_chunk][number % entries_per_chunk];
        }
    };

    [[nodiscard]] slot* index_of(digest key) const { return slots_ + partition_of(key) * partition_slots_; }
    [[nodiscard]] slot tag_of(digest key) const { return static_cast<slot>(key.low >> 32U & ~mask_); }

    [[nodiscard]] entry const& entry_at(digest key, slot filled) const {
        std::size_t const number = (filled & mask_) - 1;
        return is_partitioned() ? partitions_[partition_of(key)].at(number) : small_entries_[number];
    }

    /// The slot that has the key, or the free one where it belongs.
    [[nodiscard, gnu::always_inline]] slot* slot_for(digest key) const {
        slot* const index = index_of(key);
        std::size_t at = key.low & mask_;
        while (index[at] != 0 && ((index[at] ^ tag_of(key)) > mask_ || entry_at(key, index[at]).key != key))
            at = (at + 1) & mask_;
        return index + at;
    }

    [[gnu::always_inline]] void append(slot& free, entry const& added) {
        std::size_t number = 0;
        if (is_partitioned()) {
            number = store(partitions_[partition_of(added.key)], added);
        } else {
            small_entries_[small_size_] = added;
            number = ++small_size_;
        }
        free = tag_of(added.key) | static_cast<slot>(number);
    }

    /// Returns the partition's new size.
    std::size_t store(partition& part, entry const& added) {
        if (part.size % entries_per_chunk == 0) [[unlikely]]
            add_chunk(part);
        entry& stored = part.at(part.size) = added;
        // So many streams of writes are more than the processor follows.
        __builtin_prefetch(reinterpret_cast<char const*>(&stored) + 64, 1);
        return ++part.size;
    }

    void add_chunk(partition& part);
    bool try_grow();
    void rebuild_small_index(std::size_t slots);
    void rebuild_big_index(std::size_t slots);
    void place(digest key, std::size_t number);

    resources const& resources_;
    slot* slots_ = nullptr;           ///< Null while a scan is quicker.
    std::size_t partition_slots_ = 0; ///< 0 until it is partitioned.
    std::size_t mask_ = 0;
    std::size_t size_ = 0;
    std::size_t capacity_ = 0;

    // Small tables live on the heap, and big ones in pages.
    std::vector<entry> small_entries_;
    std::size_t small_size_ = 0; ///< Once they are indexed.
    std::vector<slot> small_slots_;
    std::vector<partition> partitions_;
    pages big_slots_;
    std::mutex chunk_mutex_;
    std::vector<pages> chunk_pages_;
    std::size_t chunk_count_ = 0;
    memory_claim claim_;
};

} // namespace sluice::detail
