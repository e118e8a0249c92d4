#include "arrays/digest_table.hpp"

#include <algorithm>
#include <bit>

namespace sluice::detail {
namespace {

constexpr std::size_t scanned_entries = 12;
/// A table of this size is never refused, so that there is progress under any budget.
constexpr std::size_t free_entries = 48;
constexpr std::size_t most_on_heap = 12'288;
constexpr std::size_t prefetch_distance = 16;

} // namespace

void digest_table::clear() {
    if (capacity_ > free_entries) {
        small_entries_ = std::vector<entry>{};
        small_slots_ = std::vector<std::uint64_t>{};
        big_entries_.release();
        big_slots_.release();
        claim_.release();
    }
    slots_ = nullptr;
    size_ = capacity_ = mask_ = 0;
}

bool digest_table::try_grow() {
    // The index is at most three quarters full. Entries grow in steps, so that little of a budget lies idle.
    std::size_t const slots = size_ < scanned_entries ? 0 : std::bit_ceil(size_ * 4 / 3 + 1);
    std::size_t const capacity = slots == 0             ? scanned_entries
                                 : size_ < most_on_heap ? slots * 3 / 4
                                                        : std::min(slots * 3 / 4, size_ + size_ / 4);
    std::size_t const old_slots = slots_ == nullptr ? 0 : mask_ + 1;
    if (capacity > free_entries && !claim_.try_grow((capacity - capacity_) * sizeof(entry) +
                                                    (slots - old_slots) * sizeof(std::uint64_t)))
        return false;
    grow_entries(capacity);
    if (slots != old_slots)
        rebuild_index(slots);
    return true;
}

void digest_table::grow_entries(std::size_t capacity) {
    if (capacity <= most_on_heap) {
        small_entries_.resize(std::max(small_entries_.size(), capacity));
        entries_ = small_entries_.data();
    } else {
        big_entries_.grow(capacity * sizeof(entry));
        entries_ = static_cast<entry*>(big_entries_.data());
        std::ranges::copy(std::exchange(small_entries_, {}), entries_);
    }
    capacity_ = capacity;
}

void digest_table::rebuild_index(std::size_t slots) {
    if (capacity_ <= most_on_heap) {
        small_slots_.assign(slots, 0);
        slots_ = small_slots_.data();
    } else {
        small_slots_ = std::vector<std::uint64_t>{};
        big_slots_.release();
        big_slots_.grow(slots * sizeof(std::uint64_t));
        slots_ = static_cast<std::uint64_t*>(big_slots_.data());
    }
    mask_ = slots - 1;
    for (std::size_t i = 0; i < size_; ++i) {
        prefetch(entries_[std::min(i + prefetch_distance, size_ - 1)].key);
        place(entries_[i].key, i + 1);
    }
}

} // namespace sluice::detail
