#include "stream/block.hpp"

namespace sluice::detail {
namespace {

/// Storage that one long record has swollen is given back.
constexpr std::size_t most_kept = 4U << 20U;

} // namespace

void block::reallocate(std::size_t capacity) {
    auto fresh = std::make_unique_for_overwrite<char[]>(capacity + 1 + lane_padding);
    end_ = text().copy(fresh.get(), size());
    begin_ = 0;
    storage_ = std::move(fresh);
    capacity_ = capacity;
}

void block::restart(std::uint64_t offset, std::size_t headroom, std::size_t room) {
    begin_ = end_ = 0;
    if (!storage_ || capacity_ < headroom + room || capacity_ > most_kept)
        reallocate(headroom + room);
    begin_ = end_ = headroom;
    offset_ = offset;
    commit(0);
}

std::span<char> block::room(std::size_t size) {
    std::size_t const kept = this->size();
    if (begin_ >= kept && capacity_ - kept >= size && (capacity_ <= most_kept || kept > most_kept / 4)) {
        // Moving a short rest to the front keeps the same memory in use, and in the cache.
        std::memmove(storage_.get(), storage_.get() + begin_, kept);
        begin_ = 0;
        end_ = kept;
    } else if (capacity_ - end_ < size || (capacity_ > most_kept && kept <= most_kept / 4)) {
        reallocate(kept + kept / 2 + size + size / 8);
    }
    commit(0);
    return free_room();
}

void block::join(block& next) {
    if (size() > next.begin_) {
        commit(next.text().copy(room(next.size()).data(), next.size()));
        return;
    }
    next.begin_ -= size();
    next.offset_ = offset_;
    text().copy(next.storage_.get() + next.begin_, size());
    std::swap(*this, next);
}

} // namespace sluice::detail
