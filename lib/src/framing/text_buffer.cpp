#include "framing/text_buffer.hpp"

#include <algorithm>
#include <cstring>

namespace sluice::detail {
namespace {

/// Storage that one long record has swollen is given back.
constexpr std::size_t max_kept = 4U << 20U;

} // namespace

void text_buffer::reallocate(std::size_t capacity) {
    auto fresh = std::make_unique_for_overwrite<char[]>(capacity + 1 + text_padding);
    end_ = view().from(offset_).copy(fresh.get(), size());
    begin_ = 0;
    storage_ = std::move(fresh);
    capacity_ = capacity;
}

void text_buffer::restart(std::uint64_t offset) {
    begin_ = end_ = 0;
    if (!storage_ || capacity_ > max_kept)
        reallocate(0);
    offset_ = offset;
    commit(0);
}

std::span<char> text_buffer::prepare(std::size_t wanted) {
    std::size_t const kept = size();
    if (begin_ >= kept && capacity_ - kept >= wanted && (capacity_ <= max_kept || kept > max_kept / 4)) {
        // Moving a short rest to the front keeps the same memory in use, and in the cache.
        std::memmove(storage_.get(), storage_.get() + begin_, kept);
        begin_ = 0;
        end_ = kept;
    } else if (capacity_ - end_ < wanted || (capacity_ > max_kept && kept <= max_kept / 4)) {
        reallocate(kept + kept / 2 + wanted + wanted / 8);
    }
    commit(0);
    return {storage_.get() + end_, wanted};
}

} // namespace sluice::detail
