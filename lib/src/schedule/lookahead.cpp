#include "schedule/lookahead.hpp"

#include <algorithm>

namespace sluice::detail {
namespace {

constexpr std::size_t candidates_kept = 8;
/// Batches shrink until their results are about this size, so that those stay in a core's cache too.
constexpr std::size_t usual_result = 512U << 10U;

bool has_keys(run_job const& job) {
    return !job.items.keyed.empty() || (job.records && !job.records->of_each.keyed.empty());
}

} // namespace

std::size_t& chosen_batch_size() {
    // Small enough to stay in a core's cache between the read and the walk.
    static std::size_t size = 256U << 10U;
    return size;
}

struct lookahead::batch_task final : worker_pool::task {
    explicit batch_task(lookahead& from) : owner{from} {}

    void run(unsigned thread) override {
        std::unique_ptr<batch_evaluator>& evaluator = owner.evaluators_[thread];
        if (!evaluator)
            evaluator = std::make_unique<batch_evaluator>(owner.setup_, owner.resources_);
        evaluator->evaluate(work);
    }

    lookahead& owner;
    batch work;
};

lookahead::lookahead(evaluation_setup const& setup, resources const& allowed, worker_pool& pool)
    : setup_{setup}, resources_{allowed}, pool_{pool}, evaluators_(pool.threads()) {}

void lookahead::begin(std::shared_ptr<text_source const> source) {
    source_ = std::move(source);
    next_begin_ = 0;
    candidates_.clear();
    likely_job_.reset();
    last_run_offset_.reset();
}

void lookahead::end() {
    drop_before(unbounded);
    for (auto const& task : spare_) {
        pool_.wait(*task);
        task->work.source.reset();
    }
    source_.reset();
}

std::size_t lookahead::most_batches() const {
    return 2 * std::size_t{pool_.threads()} + (likely_job_ && has_keys(*likely_job_) ? 8 : 2);
}

void lookahead::learn_job(run_job const* job, std::uint64_t offset) {
    if (last_run_offset_ && (candidates_.front().bytes += offset - *last_run_offset_) >= largest_batch_ / 4) {
        likely_job_ = candidates_.front().job;
        for (candidate& known : candidates_)
            known.bytes = 0;
    }
    last_run_offset_ = job != nullptr ? std::optional{offset} : std::nullopt;
    if (job == nullptr)
        return;
    auto known = std::ranges::find_if(candidates_, [&](candidate const& seen) { return *seen.job == *job; });
    if (known == candidates_.end()) {
        candidates_.resize(std::min(candidates_.size(), candidates_kept));
        known = candidates_.insert(candidates_.end(), {std::make_shared<run_job const>(*job)});
    }
    std::rotate(candidates_.begin(), known, known + 1);
}

void lookahead::learn_size(batch_result const& run) {
    std::uint64_t const bytes = run.end.offset - run.begin;
    std::uint64_t const size =
        bytes / std::max<std::size_t>(run.items.count != 0 ? run.items.count : run.records.rows.count, 1);
    typical_size_ = std::min((typical_size_ * 3 + size) / 4, longest_whole_value);
    std::uint64_t const fitting = bytes * usual_result / std::max<std::size_t>(run.memory(), 1);
    next_size_ = std::max(std::clamp<std::uint64_t>(fitting, largest_batch_ / 64 + 1, largest_batch_),
                          std::min<std::uint64_t>(4 * typical_size_, 8 * largest_batch_));
}

void lookahead::drop_before(std::uint64_t offset) {
    for (; !queue_.empty() && queue_.front()->work.end <= offset; queue_.pop_front()) {
        if (!queue_.front()->is_done())
            pool_.cancel(*queue_.front());
        spare_.push_back(std::move(queue_.front()));
    }
}

void lookahead::submit(std::uint64_t offset, extent text) {
    next_begin_ = std::max(next_begin_, offset);
    while (likely_job_ && queue_.size() < most_batches()) {
        std::uint64_t const end = std::min(next_begin_ + next_size_, text.size);
        std::uint64_t const needed = text.is_flowing
                                         ? next_size_ + std::min(batch::overhang(typical_size_), next_size_)
                                     : queue_.empty() ? next_size_ / 2
                                                      : 0;
        if (next_begin_ + needed >= text.size)
            return;
        auto const spare = std::ranges::find_if(spare_, [](auto const& task) { return task->is_done(); });
        if (spare != spare_.end()) {
            queue_.push_back(std::move(*spare));
            spare_.erase(spare);
        } else {
            queue_.push_back(std::make_shared<batch_task>(*this));
        }
        batch& work = queue_.back()->work;
        work.job = likely_job_;
        work.source = source_;
        work.begin = std::exchange(next_begin_, end);
        work.end = end;
        work.typical_size = typical_size_;
        pool_.submit(queue_.back());
    }
}

lookahead::advice lookahead::collect(run_job const& job, std::uint64_t offset) {
    runs_.clear();
    for (auto const& task : queue_) {
        batch& work = task->work;
        if (!task->is_done() || offset < work.begin || *work.job != job)
            break;
        for (batch_result& run : std::span{work.runs}.first(work.run_count)) {
            if (run.begin < offset)
                continue;
            if (run.begin > offset)
                return {runs_, run.begin};
            runs_.push_back(&run);
            learn_size(run);
            offset = run.end.offset;
            if (!run.ends_at_item)
                return {runs_};
        }
        if (offset < work.end)
            return {runs_, work.end};
    }
    return {runs_};
}

lookahead::advice lookahead::advise(run_job const* job, std::uint64_t offset, extent text) {
    learn_job(job, offset);
    drop_before(offset);
    submit(offset, text);
    advice const short_step{.stop = offset + largest_batch_ / 4 + 1};
    if (job == nullptr)
        return {.stop = offset + 1};
    if (queue_.empty())
        return text.is_flowing && likely_job_ && *likely_job_ == *job ? advice{.waits = true} : short_step;
    batch const& next = queue_.front()->work;
    if (offset < next.begin)
        return {.stop = std::min(next.begin, short_step.stop)};
    if (*next.job != *job)
        return {.stop = std::min(next.end, short_step.stop)};
    // The threads share a table's work best when many keys come at once.
    std::size_t const wanted = std::min(job->items.keyed.empty() ? 1 : most_batches() / 2, queue_.size());
    for (std::size_t i = 0; i < wanted; ++i) {
        if (!queue_[i]->is_done() && text.is_flowing && queue_.size() < most_batches())
            return {.waits = true};
        pool_.wait(*queue_[i]);
    }
    return collect(*job, offset);
}

} // namespace sluice::detail
