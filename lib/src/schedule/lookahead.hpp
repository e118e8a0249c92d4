#pragma once

#include "schedule/batch_reader.hpp"
#include "schedule/ordered_queue.hpp"

namespace sluice::detail {

/// Keeps the workers ahead in one text. It gives them the context that most of the text has lately been
/// under.
class lookahead {
public:
    lookahead(schedule_setup const& setup, run_resources const& resources, worker_pool& pool);

    void begin(std::shared_ptr<text_source const> source);
    /// Gives up the batches of this text, and waits for those that have begun.
    void end();

    /// What there is of the text.
    struct extent {
        std::uint64_t size = 0;
        bool is_flowing = false; ///< More comes soon, and the reader can return to wait for it.
    };

    struct advice {
        std::span<read_result* const> results = {}; ///< Consecutive ones, from the offset on.
        std::uint64_t stop = 0;                     ///< Without any: how far the reader should go by itself.
        bool waits = false;                         ///< Or it should wait for more of the text.
    };

    /// The reader is at the offset, and if `context` is not null, at a range. What it gets lives until the
    /// next call.
    advice advise(range_context const* context, std::uint64_t offset, extent text);

private:
    struct batch_task;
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
    std::vector<std::unique_ptr<batch_reader>> readers_; ///< Each thread makes its own.

    std::shared_ptr<text_source const> source_;
    ordered_queue<batch_task> queue_{&pool_};
    std::vector<std::shared_ptr<batch_task>> spare_; ///< Some may still be running.
    std::vector<read_result*> results_;
    std::uint64_t next_begin_ = 0;
    std::size_t next_size_ = setup_.tuning.batch_size;
    std::uint64_t typical_size_ = 0;

    std::vector<candidate> candidates_; ///< The latest first.
    std::shared_ptr<range_context const> likely_context_;
    std::optional<std::uint64_t> last_range_offset_;
};

} // namespace sluice::detail
