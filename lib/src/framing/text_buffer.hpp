#pragma once

#include <memory>
#include <span>

#include "value/position.hpp"

namespace sluice::detail {

/// A piece of the stream in memory, padded for the kernels.
class text_buffer {
public:
    /// Empties it. Its bytes will start at `offset`.
    void restart(std::uint64_t offset);

    [[nodiscard]] excerpt view() const { return {storage_.get() + begin_, offset_, offset_ + size()}; }
    [[nodiscard]] std::size_t size() const { return end_ - begin_; }
    [[nodiscard]] std::size_t capacity() const { return capacity_; }

    /// That much free space after the bytes, which move if need be.
    std::span<char> prepare(std::size_t wanted);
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
    void reallocate(std::size_t capacity);

    std::unique_ptr<char[]> storage_; ///< A vector would touch every page.
    std::size_t capacity_ = 0;
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
    std::uint64_t offset_ = 0;
};

} // namespace sluice::detail
