#pragma once
// Fresh memory is the largest cost of a big table, so its entries are packed. Each has its digest's low word
// and its index's low three bytes. The rest of an index seldom changes, and is noted only when it does. High
// words are kept apart, and only for a chunk in which one is not implied by its low word, as a number's is.

#include <cstring>
#include <mutex>
#include <vector>

#include "runtime/pages.hpp"
#include "runtime/resources.hpp"
#include "value/bytes.hpp"
#include "value/digest.hpp"

namespace sluice::detail {

/// Hands out chunks of pages, to any thread, and frees them all at once.
class chunk_arena {
public:
    char* take(std::size_t size);
    /// Makes sure that pages for `bytes` more are backed, but no more than `max_pages` in all. All threads
    /// back them at once. Otherwise each would wait for the lock while one backs a page.
    void prepare(std::size_t bytes, std::size_t max_pages, parallel_for const& in_parallel);
    void clear();

private:
    std::mutex mutex_;
    std::vector<pages> pages_;
    std::size_t used_pages_ = 0;
    std::size_t left_in_page_ = 0;
};

/// Digests, each with an index, in the order of their arrival.
class alignas(64) digest_list {
public:
    static constexpr std::size_t entries_per_chunk = 1024;
    static constexpr std::size_t packed_size = 11;
    static constexpr std::size_t max_entry_size = packed_size + sizeof(digest::high);

    [[nodiscard]] std::size_t size() const { return size_; }

    [[gnu::always_inline]] void push(digest key, std::uint64_t index, chunk_arena& arena) {
        std::size_t const at = size_ % entries_per_chunk;
        if (at == 0) [[unlikely]]
            last_ = chunks_.emplace_back(chunk{arena.take(entries_per_chunk * packed_size)});
        char* const packed = last_.packed + at * packed_size;
        if (last_.high_words == nullptr && key != digest::from_word(key.low)) [[unlikely]]
            add_high_words(arena);
        if (last_.high_words != nullptr) {
            std::memcpy(last_.high_words + at * sizeof key.high, &key.high, sizeof key.high);
            __builtin_prefetch(last_.high_words + at * sizeof key.high + 64, 1);
        }
        if (index >> index_bits != last_upper_) [[unlikely]]
            uppers_.push_back({size_, last_upper_ = index >> index_bits});
        ++size_;
        std::memcpy(packed, &key.low, sizeof key.low);
        std::memcpy(packed + sizeof key.low, &index, index_bits / 8);
        // All partitions are written at once, which is more than the processor's own prefetcher follows.
        __builtin_prefetch(packed + 64, 1);
    }

    [[nodiscard]] std::uint64_t low_word(std::size_t number) const { return load_word(packed_at(number)); }
    [[nodiscard]] digest key(std::size_t number) const;
    [[nodiscard]] std::uint64_t index(std::size_t number) const;

private:
    static constexpr unsigned index_bits = 24;

    struct chunk {
        char* packed = nullptr;
        char* high_words = nullptr;
    };
    struct upper_bits {
        std::size_t from_number = 0;
        std::uint64_t value = 0;
    };

    [[nodiscard]] char const* packed_at(std::size_t number) const {
        return chunks_[number / entries_per_chunk].packed + number % entries_per_chunk * packed_size;
    }
    void add_high_words(chunk_arena& arena);

    std::size_t size_ = 0;
    chunk last_;
    std::uint64_t last_upper_ = 0;
    std::vector<chunk> chunks_;
    std::vector<upper_bits> uppers_;
};

} // namespace sluice::detail
