#include "input/chunk_queue.hpp"

#include <algorithm>
#include <cstring>

namespace sluice::detail {

std::span<char> chunk_queue::prepare() {
    std::size_t const used = size_ % chunk_size_;
    if (size_ / chunk_size_ == first_chunk_ + chunks_.size()) {
        if (spare_.empty())
            spare_.push_back({std::make_unique_for_overwrite<char[]>(chunk_size_)});
        std::scoped_lock const lock{mutex_};
        chunks_.push_back(std::move(spare_.back()));
        spare_.pop_back();
    }
    return {chunks_.back().bytes.get() + used, chunk_size_ - used};
}

void chunk_queue::commit(std::size_t size) {
    std::scoped_lock const lock{mutex_};
    size_ += size;
}

void chunk_queue::drop_before(std::uint64_t offset) {
    constexpr std::size_t max_spare = 16;
    if (first_chunk_ >= offset / chunk_size_)
        return;
    std::scoped_lock const lock{mutex_};
    for (; first_chunk_ < offset / chunk_size_ && chunks_.front().readers == 0; ++first_chunk_) {
        if (spare_.size() < max_spare)
            spare_.push_back(std::move(chunks_.front()));
        chunks_.pop_front();
    }
}

void chunk_queue::restart() {
    drop_before((first_chunk_ + chunks_.size()) * chunk_size_);
    first_chunk_ = size_ = 0;
}

text_source::read_result chunk_queue::read(std::uint64_t offset, std::span<char> into) const {
    std::size_t done = 0;
    std::unique_lock lock{mutex_};
    while (done < into.size() && offset < size_ && offset / chunk_size_ >= first_chunk_) {
        chunk const& source = chunks_[offset / chunk_size_ - first_chunk_];
        std::size_t const at = offset % chunk_size_;
        auto const size = std::min<std::uint64_t>({into.size() - done, chunk_size_ - at, size_ - offset});
        ++source.readers;
        lock.unlock();
        std::memcpy(into.data() + done, source.bytes.get() + at, size);
        lock.lock();
        --source.readers;
        done += size;
        offset += size;
    }
    return {done};
}

} // namespace sluice::detail
