#pragma once

#include <algorithm>
#include <cstring>
#include <memory>
#include <span>

#include "value/position.hpp"

namespace sluice::detail {

/// A piece of the stream in memory, padded for the kernels.
class text_buffer {
public:
    /// Empties it. Its bytes will start at `offset`.
    void restart(std::uint64_t offset) {
        begin_ = end_ = 0;
        if (!storage_ || capacity_ > max_kept)
            reallocate(0);
        offset_ = offset;
        commit(0);
    }

    [[nodiscard]] excerpt view() const { return {storage_.get() + begin_, offset_, offset_ + size()}; }
    [[nodiscard]] std::size_t size() const { return end_ - begin_; }
    [[nodiscard]] std::size_t capacity() const { return capacity_; }

    /// That much free space after the bytes, which move if need be.
    std::span<char> prepare(std::size_t wanted) {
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

    void commit(std::size_t added) {
        end_ += added;
        storage_[end_] = '\0';
    }
    /// The offset may lie past the bytes.
    void drop_before(std::uint64_t offset) {
        begin_ += std::min<std::uint64_t>(offset - offset_, size());
        offset_ = offset;
    }

private:
    /// Storage that one long record has swollen past this size is given back.
    static constexpr std::size_t max_kept = 4U << 20U;

    void reallocate(std::size_t capacity) {
        auto fresh = std::make_unique_for_overwrite<char[]>(capacity + 1 + text_padding);
        end_ = view().from(offset_).copy(fresh.get(), size());
        begin_ = 0;
        storage_ = std::move(fresh);
        capacity_ = capacity;
    }

    std::unique_ptr<char[]> storage_; ///< A vector would touch every page.
    std::size_t capacity_ = 0;
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
    std::uint64_t offset_ = 0;
};

} // namespace sluice::detail
