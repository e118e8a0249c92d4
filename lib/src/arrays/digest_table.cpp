#include "arrays/digest_table.hpp"

#include <algorithm>
#include <bit>

namespace sluice::detail {
namespace {

constexpr std::size_t scanned_entries = 12;
/// A table of this size is never refused, so that there is progress under any budget.
constexpr std::size_t free_entries = 48;
constexpr std::size_t most_on_heap = 49152;
constexpr std::size_t most_slots = std::size_t{1} << 31U;
constexpr std::size_t prefetch_distance = 32;

} // namespace

void digest_table::clear() {
    if (capacity_ > free_entries) {
        small_entries_ = std::vector<entry>{};
        small_slots_ = std::vector<slot>{};
        big_entries_.clear();
        big_slots_.reset();
        claim_.release();
    }
    slots_ = nullptr;
    size_ = capacity_ = mask_ = bytes_ = 0;
}

bool digest_table::try_grow() {
    // The index is at most three quarters full.
    bool const is_big = size_ >= most_on_heap;
    std::size_t const needed_slots = size_ < scanned_entries ? 0 : std::bit_ceil(size_ * 4 / 3 + 1);
    std::size_t const slots = std::max(needed_slots, is_big ? huge_page_size / sizeof(slot) : 0);
    std::size_t const room =
        is_big ? (size_ / entries_per_page + 1) * entries_per_page : std::max(scanned_entries, slots * 3 / 4);
    std::size_t const bytes = room > free_entries ? room * sizeof(entry) + slots * sizeof(slot) : 0;
    if (slots > most_slots || (bytes > bytes_ && !claim_.try_grow(bytes - bytes_)))
        return false;
    bytes_ = bytes;
    grow_entries(room);
    capacity_ = slots == 0 ? room : std::min(room, slots * 3 / 4);
    if (slots > mask_ + 1)
        rebuild_index(slots);
    return true;
}

void digest_table::grow_entries(std::size_t room) {
    if (room <= most_on_heap) {
        small_entries_.resize(std::max(small_entries_.size(), room));
        next_entry_ = small_entries_.data() + size_;
    } else if (room > big_entries_.size() * entries_per_page) {
        auto* const page = static_cast<entry*>(big_entries_.emplace_back(map_pages(huge_page_size)).get());
        next_entry_ = std::ranges::copy(small_entries_, page).out;
        small_entries_ = std::vector<entry>{};
    }
}

void digest_table::rebuild_index(std::size_t slots) {
    if (big_entries_.empty()) {
        small_slots_.assign(slots, 0);
        slots_ = small_slots_.data();
    } else {
        small_slots_ = std::vector<slot>{};
        big_slots_.reset();
        big_slots_ = map_pages(slots * sizeof(slot));
        slots_ = static_cast<slot*>(big_slots_.get());
    }
    mask_ = slots - 1;
    for (std::size_t i = 0; i < size_; ++i) {
        prefetch(entry_at(std::min(i + prefetch_distance, size_ - 1)).key);
        place(entry_at(i).key, i + 1);
    }
}

} // namespace sluice::detail
