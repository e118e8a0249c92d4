#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <vector>

#include "input/text_source.hpp"

namespace sluice::detail {

/// The recent part of a text that arrives in pieces. One thread adds to it and drops from it.
class chunk_queue final : public text_source {
public:
    explicit chunk_queue(std::size_t chunk_size) : chunk_size_{chunk_size} {}

    std::span<char> prepare();
    void commit(std::size_t size);
    void drop_before(std::uint64_t offset);
    /// Starts another text. No other thread may still read it.
    void restart();

    /// Reads nothing at an offset that has been dropped.
    read_result read(std::uint64_t offset, std::span<char> into) const override;

private:
    struct chunk {
        std::unique_ptr<char[]> bytes;
        mutable unsigned readers = 0;
    };

    std::size_t chunk_size_;
    mutable std::mutex mutex_;
    std::deque<chunk> chunks_;
    std::uint64_t first_chunk_ = 0;
    std::uint64_t size_ = 0;
    std::vector<chunk> spare_;
};

} // namespace sluice::detail
