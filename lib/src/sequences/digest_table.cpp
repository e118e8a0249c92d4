#include "sequences/digest_table.hpp"

#include <algorithm>
#include <span>

namespace sluice::detail {
namespace {

constexpr std::size_t scanned_entries = 12;
/// A table of this size is never refused, so that there is progress under any budget.
constexpr std::size_t free_entries = 48;
constexpr std::size_t max_on_heap = 49152;
constexpr std::size_t max_slots = std::size_t{1} << 36U;
constexpr std::size_t prefetch_distance = 16;
/// A page holds this many entries even if its end is too short for a chunk.
constexpr std::size_t entries_per_page =
    huge_page_size / digest_list::max_entry_size - digest_list::entries_per_chunk;
/// What the partitions' last chunks may leave unused.
constexpr std::size_t unused_entries = digest_table::partition_count * digest_list::entries_per_chunk;

constexpr std::size_t pages_for(std::size_t entries) {
    return (entries + unused_entries + entries_per_page - 1) / entries_per_page;
}

} // namespace

void digest_table::clear() {
    if (capacity_ > free_entries) {
        small_entries_ = std::vector<entry>{};
        small_buckets_ = std::vector<bucket>{};
        partitions_.clear();
        arena_.clear();
        big_buckets_.reset();
        claim_.release();
    }
    index_ = {};
    size_ = small_size_ = capacity_ = 0;
}

std::size_t digest_table::reserve(std::size_t more) {
    while (capacity_ - size_ < more && try_grow()) {
    }
    return capacity_ - size_;
}

void digest_table::recount() {
    size_ = small_size_;
    for (digest_list const& part : partitions_)
        size_ += part.size();
}

void digest_table::prepare_pages(std::size_t count) {
    arena_.prepare(count * digest_list::max_entry_size, pages_for(capacity_), resources_.in_parallel);
}

std::optional<std::uint64_t> digest_table::search(digest key) const {
    slot const stamp = index_.stamp_of(key.low);
    digest_list const* const part = is_partitioned() ? &partitions_[partition_of(key)] : nullptr;
    for (std::size_t at = key.low;; ++at) {
        bucket const& next = index_.first_of(partition_of(key))[at & index_.mask];
        for (slot i = next.has_stamp(stamp, index_.stamp_mask) ? next.words[0] : 0; i != 0; --i) {
            if ((next.words[i] & index_.stamp_mask) != stamp)
                continue;
            slot const number = next.words[i] & ~index_.stamp_mask;
            if ((part != nullptr ? part->key(number) : small_entries_[number].key) == key)
                return part != nullptr ? part->index(number) : small_entries_[number].index;
        }
        if (!next.is_full())
            return std::nullopt;
    }
}

void digest_table::insert(digest key, std::uint64_t index) {
    index_.place(partition_of(key), key.low, store({key, index}));
}

bool digest_table::try_grow() {
    // The index is at most three quarters full.
    bool const is_big = capacity_ >= max_on_heap;
    std::size_t const needed_slots = capacity_ < scanned_entries ? 0 : std::bit_ceil(capacity_ * 4 / 3 + 1);
    std::size_t const slots = std::max(needed_slots, is_big ? huge_page_size / sizeof(slot) : 0);
    std::size_t const page_count = pages_for(capacity_ + 1 + capacity_ / 16);
    std::size_t const entries =
        is_big ? page_count * entries_per_page - unused_entries : std::max(scanned_entries, slots * 3 / 4);
    std::size_t const entry_bytes = is_big ? page_count * huge_page_size : entries * sizeof(entry);
    if (slots > max_slots ||
        !claim_.try_grow_to(entries > free_entries ? entry_bytes + slots * sizeof(slot) : 0))
        return false;
    if (!is_big)
        small_entries_.resize(std::max(small_entries_.size(), entries));
    if (!is_big && slots != 0)
        rebuild_small_index(slots);
    else if (slots > index_.partition_stride * slots_per_bucket * partition_count)
        rebuild_big_index(slots);
    capacity_ = slots == 0 ? entries : std::min(entries, slots * 3 / 4);
    return true;
}

void digest_table::set_index(bucket* buckets, std::size_t slots_of_each) {
    std::size_t const count = slots_of_each / slots_per_bucket;
    index_ = {buckets, is_partitioned() ? count : 0, count - 1, static_cast<slot>(~(slots_of_each - 1))};
}

void digest_table::rebuild_small_index(std::size_t slots) {
    small_buckets_.assign(slots / slots_per_bucket, {});
    set_index(small_buckets_.data(), slots);
    small_size_ = size_;
    for (slot number = 0; number < size_; ++number)
        index_.place(0, small_entries_[number].key.low, number);
}

void digest_table::rebuild_big_index(std::size_t slots) {
    if (!is_partitioned()) {
        partitions_.resize(partition_count);
        for (entry const& moved : std::span{small_entries_}.first(std::exchange(small_size_, 0)))
            store(moved);
        small_entries_ = std::vector<entry>{};
        small_buckets_ = std::vector<bucket>{};
    }
    big_buckets_.reset();
    big_buckets_ = map_pages(slots * sizeof(slot));
    set_index(static_cast<bucket*>(big_buckets_.get()), slots / partition_count);
    auto const rebuild = [&](std::size_t which) {
        digest_list const& part = partitions_[which];
        bucket_index const index = index_;
        std::size_t const size = part.size();
        populate_pages(index.first_of(which), index.partition_stride * sizeof(bucket));
        for (slot number = 0; number < size; ++number) {
            std::uint64_t const later = part.low_word(std::min(number + prefetch_distance, size - 1));
            __builtin_prefetch(index.first_of(which) + (later & index.mask), 1);
            index.place(which, part.low_word(number), number);
        }
    };
    if (resources_.in_parallel)
        return resources_.in_parallel(partition_count, rebuild);
    for (std::size_t which = 0; which < partition_count; ++which)
        rebuild(which);
}

} // namespace sluice::detail
