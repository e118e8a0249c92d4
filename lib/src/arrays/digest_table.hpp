#pragma once
// Entries lie in arrival order. A separate index of 4-byte slots finds them, and is rebuilt from them when it
// fills, so growing never needs two copies of anything. A slot holds an entry's number, and digest bits in
// what the number leaves.

#include <optional>
#include <vector>

#include "arrays/pages.hpp"
#include "arrays/resources.hpp"
#include "value/digest.hpp"

namespace sluice::detail {

/// Maps digests to the index at which each was first seen.
class digest_table {
public:
    explicit digest_table(memory_pool& pool) : claim_{pool} {}

    [[nodiscard]] std::optional<std::uint64_t> find(digest key) const {
        if (slots_ == nullptr) {
            for (std::size_t i = 0; i < size_; ++i)
                if (small_entries_[i].key == key)
                    return small_entries_[i].index;
            return std::nullopt;
        }
        for (std::size_t at = key.low & mask_; slots_[at] != 0; at = (at + 1) & mask_)
            if ((slots_[at] ^ tag_of(key)) <= mask_)
                if (entry const& candidate = entry_at((slots_[at] & mask_) - 1); candidate.key == key)
                    return candidate.index;
        return std::nullopt;
    }

    /// `key` is not in the table. Returns false if the pool has no room for it.
    bool try_insert(digest key, std::uint64_t index) {
        if (size_ == capacity_ && !try_grow())
            return false;
        *next_entry_++ = {key, index};
        ++size_;
        if (slots_ != nullptr)
            place(key, size_);
        return true;
    }

    void prefetch(digest key) const {
        __builtin_prefetch(slots_ != nullptr ? slots_ + (key.low & mask_) : nullptr);
    }
    void clear();

private:
    struct entry {
        digest key;
        std::uint64_t index = 0;
    };
    using slot = std::uint32_t;

    static constexpr std::size_t entries_per_page = huge_page_size / sizeof(entry);

    [[nodiscard]] entry const& entry_at(std::size_t number) const {
        return big_entries_.empty()
                   ? small_entries_[number]
                   : static_cast<entry const*>(
                         big_entries_[number / entries_per_page].get())[number % entries_per_page];
    }

    [[nodiscard]] slot tag_of(digest key) const { return static_cast<slot>(key.low >> 32U & ~mask_); }

    void place(digest key, std::size_t number) {
        std::size_t at = key.low & mask_;
        while (slots_[at] != 0)
            at = (at + 1) & mask_;
        slots_[at] = tag_of(key) | static_cast<slot>(number);
    }

    bool try_grow();
    void grow_entries(std::size_t room);
    void rebuild_index(std::size_t slots);

    entry* next_entry_ = nullptr;
    slot* slots_ = nullptr; ///< Null while a scan is quicker.
    std::size_t size_ = 0;
    std::size_t capacity_ = 0;
    std::size_t mask_ = 0;
    std::size_t bytes_ = 0;
    // Small tables live on the heap, and big ones in pages.
    std::vector<entry> small_entries_;
    std::vector<slot> small_slots_;
    std::vector<pages> big_entries_;
    pages big_slots_;
    memory_claim claim_;
};

} // namespace sluice::detail
