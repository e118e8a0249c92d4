#pragma once

#include "evaluate/batch_evaluator.hpp"
#include "schedule/worker_pool.hpp"

namespace sluice::detail {

/// The size of the batches that new validators use. Tests make it tiny, so that small inputs reach the
/// workers.
std::size_t& chosen_batch_size();

/// Keeps the workers ahead in one text, on the job that most of it has lately been under.
class lookahead {
public:
    lookahead(evaluation_setup const& setup, resources const& allowed, worker_pool& pool);

    [[nodiscard]] std::size_t batch_size() const { return largest_batch_; }
    void begin(std::shared_ptr<text_source const> source);
    /// Gives up the batches of this text, and waits for those that have begun.
    void end();

    /// What there is of the text.
    struct extent {
        std::uint64_t size = 0;
        bool is_flowing = false; ///< More comes soon, and the reader can return to wait for it.
    };

    struct advice {
        std::span<batch_result* const> runs = {}; ///< Consecutive ones, from the offset on.
        std::uint64_t stop = 0;                   ///< Without any: how far the reader should go by itself.
        bool waits = false;                       ///< Or it should wait for more of the text.
    };

    /// The reader is at the offset, and if `job` is not null, at a run. What it gets lives until the next
    /// call.
    advice advise(run_job const* job, std::uint64_t offset, extent text);

private:
    struct batch_task;

    void learn_job(run_job const* job, std::uint64_t offset);
    void learn_size(batch_result const& run);
    void drop_before(std::uint64_t offset);
    void submit(std::uint64_t offset, extent text);
    [[nodiscard]] std::size_t most_batches() const;
    advice collect(run_job const& job, std::uint64_t offset);

    evaluation_setup const& setup_;
    resources const& resources_;
    worker_pool& pool_;
    std::size_t largest_batch_ = chosen_batch_size();
    std::vector<std::unique_ptr<batch_evaluator>> evaluators_; ///< Each thread makes its own.

    std::shared_ptr<text_source const> source_;
    std::deque<std::shared_ptr<batch_task>> queue_;
    std::vector<std::shared_ptr<batch_task>> spare_; ///< Some may still be running.
    std::vector<batch_result*> runs_;
    std::uint64_t next_begin_ = 0;
    std::size_t next_size_ = largest_batch_;
    std::uint64_t typical_size_ = 0;

    struct candidate {
        std::shared_ptr<run_job const> job;
        std::uint64_t bytes = 0;
    };
    std::vector<candidate> candidates_; ///< The latest first.
    std::shared_ptr<run_job const> likely_job_;
    std::optional<std::uint64_t> last_run_offset_;
};

} // namespace sluice::detail
