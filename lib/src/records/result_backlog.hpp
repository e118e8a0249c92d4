#pragma once

#include "evaluate/batch_result.hpp"

namespace sluice::detail {

/// Results that wait until they have enough keys between them for all threads to share the look-ups.
class result_backlog {
public:
    [[nodiscard]] bool is_empty() const { return count_ == 0; }
    [[nodiscard]] bool is_full() const { return keys_ >= 16384 || count_ == 64 || memory_ >= 4U << 20U; }

    /// Swaps the result for a spent one, whose memory can be used again.
    void add(batch_result& result) {
        keys_ += result.records.rows.key_count();
        memory_ += result.memory();
        results_.resize(std::max(results_.size(), count_ + 1));
        std::swap(results_[count_++], result);
    }
    /// They live until the next is added.
    std::span<batch_result> take_all() {
        keys_ = memory_ = 0;
        return std::span{results_}.first(std::exchange(count_, 0));
    }

private:
    std::vector<batch_result> results_;
    std::size_t count_ = 0;
    std::size_t keys_ = 0;
    std::size_t memory_ = 0;
};

} // namespace sluice::detail
