#include "sequences/digest_list.hpp"

#include <algorithm>

namespace sluice::detail {

char* chunk_arena::take(std::size_t size) {
    std::scoped_lock const lock{mutex_};
    if (left_in_page_ < size) {
        if (used_pages_ == pages_.size())
            populate_pages(pages_.emplace_back(map_pages(huge_page_size)).get(), huge_page_size);
        ++used_pages_;
        left_in_page_ = huge_page_size;
    }
    left_in_page_ -= size;
    return static_cast<char*>(pages_[used_pages_ - 1].get()) + (huge_page_size - left_in_page_ - size);
}

void chunk_arena::prepare(std::size_t bytes, std::size_t max_pages, parallel_for const& in_parallel) {
    std::size_t const first = pages_.size();
    if (left_in_page_ + (first - used_pages_) * huge_page_size >= bytes)
        return;
    while (pages_.size() < std::min(first + 2 + first / 32 * 2, max_pages))
        pages_.push_back(map_pages(huge_page_size));
    in_parallel(pages_.size() - first,
                [&](std::size_t which) { populate_pages(pages_[first + which].get(), huge_page_size); });
}

void chunk_arena::clear() {
    pages_.clear();
    used_pages_ = left_in_page_ = 0;
}

digest digest_list::key(std::size_t number) const {
    char const* const high_words = chunks_[number / entries_per_chunk].high_words;
    if (high_words == nullptr)
        return digest::from_word(low_word(number));
    return {low_word(number), load_word(high_words + number % entries_per_chunk * sizeof(digest::high))};
}

std::uint64_t digest_list::index(std::size_t number) const {
    std::uint64_t lower = 0;
    std::memcpy(&lower, packed_at(number) + sizeof(digest::low), index_bits / 8);
    auto const later = std::ranges::upper_bound(uppers_, number, {}, &upper_bits::from_number);
    return later == uppers_.begin() ? lower : std::prev(later)->value << index_bits | lower;
}

void digest_list::add_high_words(chunk_arena& arena) {
    char* const words = arena.take(entries_per_chunk * sizeof(digest::high));
    for (std::size_t at = 0, count = size_ % entries_per_chunk; at < count; ++at) {
        std::uint64_t const high = key(size_ - count + at).high;
        std::memcpy(words + at * sizeof high, &high, sizeof high);
    }
    last_.high_words = chunks_.back().high_words = words;
}

} // namespace sluice::detail
