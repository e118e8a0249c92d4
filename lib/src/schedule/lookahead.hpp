#pragma once
// Cuts a text into batches at fixed offsets. A worker guesses where the first value of its batch starts, and
// in what context, and reads ranges from there. framing/consumer.hpp says why guessing is safe.

#include "framing/text_buffer.hpp"
#include "input/text_source.hpp"
#include "schedule/setup.hpp"
#include "schedule/worker_pool.hpp"

namespace sluice::detail {

/// Keeps the workers ahead of the reader in one text. As their context, it guesses the one that most of the
/// text has lately had.
class lookahead {
public:
    /// How many bytes before its batch a worker reads, to find where the batch's first value starts.
    static constexpr std::uint64_t lead = 256;

    lookahead(schedule_setup const& setup, run_resources const& resources, worker_pool& pool);

    void begin(std::shared_ptr<text_source const> source);
    /// Gives up the batches of this text, and waits for those that have begun.
    void end();

    /// How much of the text has arrived.
    struct extent {
        std::uint64_t size = 0;
        bool is_flowing = false; ///< More comes soon, and the reader can return to wait for it.
    };

    struct advice {
        std::span<read_result* const> results = {}; ///< Consecutive results, from the reader's offset on.
        std::uint64_t stop = 0;                     ///< Without results: how far the reader should go alone.
        bool waits = false;                         ///< The reader should wait for more of the text.
    };

    /// Tells the reader at `offset` what to do next. `context` is null unless a range can start there. The
    /// results live until the next call.
    advice advise(range_context const* context, std::uint64_t offset, extent text);

private:
    struct batch;
    /// What one thread keeps from batch to batch. Threads share no cache line.
    struct alignas(64) worker {
        std::unique_ptr<range_reader> ranges; ///< The thread makes it on first use.
        text_buffer text;
    };
    struct candidate {
        std::shared_ptr<range_context const> context;
        std::uint64_t bytes = 0;
    };

    void learn_context(range_context const* context, std::uint64_t offset);
    void learn_size(read_result const& result);
    void drop_before(std::uint64_t offset);
    void submit(std::uint64_t offset, extent text);
    [[nodiscard]] std::size_t max_batches() const {
        return queue_.capacity(likely_context_ && likely_context_->prefers_many() ? 8 : 2);
    }
    advice collect(range_context const& context, std::uint64_t offset);

    schedule_setup setup_;
    run_resources const& resources_;
    worker_pool& pool_;
    std::vector<worker> workers_;

    std::shared_ptr<text_source const> source_;
    ordered_queue<batch> queue_{&pool_};
    std::vector<std::shared_ptr<batch>> spare_; ///< Some may still be running.
    std::vector<read_result*> results_;
    std::uint64_t next_begin_ = 0;
    std::size_t next_size_ = setup_.tuning.batch_size;
    std::uint64_t typical_size_ = 0;

    std::vector<candidate> candidates_; ///< The latest first.
    std::shared_ptr<range_context const> likely_context_;
    std::optional<std::uint64_t> last_range_offset_;
};

} // namespace sluice::detail
