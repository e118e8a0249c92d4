#include "arrays/digest_table.hpp"

#include <algorithm>
#include <bit>
#include <span>

namespace sluice::detail {
namespace {

constexpr std::size_t scanned_entries = 12;
/// A table of this size is never refused, so that there is progress under any budget.
constexpr std::size_t free_entries = 48;
constexpr std::size_t most_on_heap = 49152;
constexpr std::size_t most_slots = std::size_t{1} << 36U;
constexpr std::size_t prefetch_distance = 32;

} // namespace

void digest_table::clear() {
    if (capacity_ > free_entries) {
        small_entries_ = std::vector<entry>{};
        small_slots_ = std::vector<slot>{};
        partitions_.clear();
        chunk_pages_.clear();
        big_slots_.reset();
        claim_.release();
    }
    slots_ = nullptr;
    size_ = small_size_ = capacity_ = mask_ = partition_slots_ = chunk_count_ = 0;
}

std::size_t digest_table::reserve(std::size_t more) {
    while (capacity_ - size_ < more && try_grow()) {
    }
    return capacity_ - size_;
}

void digest_table::recount() {
    size_ = small_size_;
    for (partition const& part : partitions_)
        size_ += part.size;
}

bool digest_table::try_grow() {
    // The index is at most three quarters full.
    constexpr std::size_t entries_per_page = huge_page_size / sizeof(entry);
    bool const is_big = capacity_ >= most_on_heap;
    std::size_t const needed_slots = capacity_ < scanned_entries ? 0 : std::bit_ceil(capacity_ * 4 / 3 + 1);
    std::size_t const slots = std::max(needed_slots, is_big ? huge_page_size / sizeof(slot) : 0);
    std::size_t const entries = is_big ? (capacity_ / entries_per_page + 1) * entries_per_page
                                       : std::max(scanned_entries, slots * 3 / 4);
    std::size_t const in_last_chunks = is_big ? partition_count * entries_per_chunk : 0;
    std::size_t const bytes =
        entries > free_entries ? (entries + in_last_chunks) * sizeof(entry) + slots * sizeof(slot) : 0;
    if (slots > most_slots || !claim_.try_grow_to(bytes))
        return false;
    if (!is_big)
        small_entries_.resize(std::max(small_entries_.size(), entries));
    if (!is_big && slots != 0)
        rebuild_small_index(slots);
    else if (slots > partition_slots_ * partition_count)
        rebuild_big_index(slots);
    capacity_ = slots == 0 ? entries : std::min(entries, slots * 3 / 4);
    return true;
}

void digest_table::add_chunk(partition& part) {
    constexpr std::size_t chunks_per_page = huge_page_size / sizeof(entry) / entries_per_chunk;
    std::scoped_lock const lock{chunk_mutex_};
    if (chunk_count_ % chunks_per_page == 0)
        populate_pages(chunk_pages_.emplace_back(map_pages(huge_page_size)).get(), huge_page_size);
    part.chunks.push_back(static_cast<entry*>(chunk_pages_.back().get()) +
                          chunk_count_++ % chunks_per_page * entries_per_chunk);
}

void digest_table::place(digest key, std::size_t number) {
    slot* const index = index_of(key);
    std::size_t at = key.low & mask_;
    while (index[at] != 0)
        at = (at + 1) & mask_;
    index[at] = tag_of(key) | static_cast<slot>(number + 1);
}

void digest_table::rebuild_small_index(std::size_t slots) {
    small_slots_.assign(slots, 0);
    slots_ = small_slots_.data();
    mask_ = slots - 1;
    small_size_ = size_;
    for (std::size_t number = 0; number < size_; ++number)
        place(small_entries_[number].key, number);
}

void digest_table::rebuild_big_index(std::size_t slots) {
    if (!is_partitioned()) {
        partitions_.resize(partition_count);
        for (entry const& moved : std::span{small_entries_}.first(std::exchange(small_size_, 0)))
            store(partitions_[partition_of(moved.key)], moved);
        small_entries_ = std::vector<entry>{};
        small_slots_ = std::vector<slot>{};
    }
    big_slots_.reset();
    big_slots_ = map_pages(slots * sizeof(slot));
    slots_ = static_cast<slot*>(big_slots_.get());
    partition_slots_ = slots / partition_count;
    mask_ = partition_slots_ - 1;
    auto const rebuild = [&](std::size_t which) {
        partition const& part = partitions_[which];
        populate_pages(slots_ + which * partition_slots_, partition_slots_ * sizeof(slot));
        for (std::size_t number = 0; number < part.size; ++number) {
            prefetch(part.at(std::min(number + prefetch_distance, part.size - 1)).key);
            place(part.at(number).key, number);
        }
    };
    if (resources_.in_parallel)
        return resources_.in_parallel(partition_count, rebuild);
    for (std::size_t which = 0; which < partition_count; ++which)
        rebuild(which);
}

} // namespace sluice::detail
