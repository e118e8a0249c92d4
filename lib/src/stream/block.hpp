#pragma once

#include <memory>
#include <span>

#include "lane/lane.hpp"

namespace sluice::detail {

/// A piece of the stream in memory, with the NUL and the padding that the lane needs after it.
class block {
public:
    /// Empties it. Its bytes will start at `offset`, with `headroom` free before them.
    void restart(std::uint64_t offset, std::size_t headroom = 0, std::size_t room = 0);

    [[nodiscard]] excerpt view() const { return {storage_.get() + begin_, offset_, offset_ + size()}; }
    [[nodiscard]] std::string_view text() const { return {storage_.get() + begin_, size()}; }
    [[nodiscard]] std::size_t size() const { return end_ - begin_; }

    std::span<char> free_room() { return {storage_.get() + end_, capacity_ - end_}; }
    /// The free room, made at least `size` by moving the bytes if need be.
    std::span<char> room(std::size_t size);
    void commit(std::size_t size) {
        end_ += size;
        storage_[end_] = '\0';
    }

    void drop_before(std::uint64_t offset) {
        begin_ += offset - offset_;
        offset_ = offset;
    }

    /// Takes the bytes that follow its own, copying the shorter part if it can.
    /// `next` is left with any storage.
    void join(block& next);

private:
    void reallocate(std::size_t capacity);

    std::unique_ptr<char[]> storage_; ///< A vector would touch every page.
    std::size_t capacity_ = 0;
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
    std::uint64_t offset_ = 0;
};

} // namespace sluice::detail
