#include "schedule/lookahead.hpp"

#include <algorithm>

namespace sluice::detail {

struct lookahead::batch_task final : worker_pool::task {
    explicit batch_task(lookahead& from) : owner{from} {}

    void run(unsigned thread) override {
        std::unique_ptr<batch_reader>& reader = owner.readers_[thread];
        if (!reader)
            reader = std::make_unique<batch_reader>(owner.setup_, owner.resources_);
        reader->read(work);
    }

    lookahead& owner;
    batch work;
};

lookahead::lookahead(schedule_setup const& setup, run_resources const& resources, worker_pool& pool)
    : setup_{setup}, resources_{resources}, pool_{pool}, readers_(pool.threads()) {}

void lookahead::begin(std::shared_ptr<text_source const> source) {
    source_ = std::move(source);
    next_begin_ = 0;
    candidates_.clear();
    likely_context_.reset();
    last_range_offset_.reset();
}

void lookahead::end() {
    drop_before(unbounded);
    for (auto const& task : spare_) {
        pool_.wait(*task);
        task->work.source.reset();
    }
    source_.reset();
}

/// The first context under which a quarter of a batch has passed becomes the likely one.
void lookahead::learn_context(range_context const* context, std::uint64_t offset) {
    constexpr std::size_t max_candidates = 8;
    if (last_range_offset_ &&
        (candidates_.front().bytes += offset - *last_range_offset_) >= setup_.tuning.batch_size / 4) {
        likely_context_ = candidates_.front().context;
        for (candidate& known : candidates_)
            known.bytes = 0;
    }
    last_range_offset_ = context != nullptr ? std::optional{offset} : std::nullopt;
    if (context == nullptr)
        return;
    auto known = std::ranges::find_if(candidates_,
                                      [&](candidate const& seen) { return seen.context->equals(*context); });
    if (known == candidates_.end()) {
        candidates_.resize(std::min(candidates_.size(), max_candidates));
        known = candidates_.insert(candidates_.end(), {context->copy()});
    }
    std::rotate(candidates_.begin(), known, known + 1);
}

void lookahead::learn_size(read_result const& result) {
    // Batches shrink until their results are about this size, so that those stay in a core's cache too.
    constexpr std::size_t usual_result_size = 512U << 10U;
    std::uint64_t const usual = setup_.tuning.batch_size;
    std::uint64_t const bytes = result.end.offset - result.begin;
    typical_size_ = std::min((typical_size_ * 3 + bytes / std::max<std::size_t>(result.value_count(), 1)) / 4,
                             max_whole_value_size);
    std::uint64_t const fitting = bytes * usual_result_size / std::max<std::size_t>(result.memory(), 1);
    next_size_ = std::max(std::clamp(fitting, usual / 64 + 1, usual), std::min(4 * typical_size_, 8 * usual));
}

void lookahead::drop_before(std::uint64_t offset) {
    while (!queue_.empty() && queue_[0].work.end <= offset)
        spare_.push_back(queue_.pop());
}

void lookahead::submit(std::uint64_t offset, extent text) {
    next_begin_ = std::max(next_begin_, offset);
    while (likely_context_ && queue_.size() < max_batches()) {
        std::uint64_t const needed = text.is_flowing
                                         ? next_size_ + std::min(batch::overhang(typical_size_), next_size_)
                                     : queue_.empty() ? next_size_ / 2
                                                      : 0;
        if (next_begin_ + needed >= text.size)
            return;
        auto spare = std::ranges::find_if(spare_, [](auto const& task) { return task->is_done(); });
        if (spare == spare_.end())
            spare = spare_.insert(spare, std::make_shared<batch_task>(*this));
        batch& work = (*spare)->work;
        work.context = likely_context_;
        work.source = source_;
        work.begin = next_begin_;
        work.end = next_begin_ = std::min(next_begin_ + next_size_, text.size);
        work.typical_size = typical_size_;
        queue_.push(std::move(*spare));
        spare_.erase(spare);
    }
}

lookahead::advice lookahead::collect(range_context const& context, std::uint64_t offset) {
    results_.clear();
    for (std::size_t at = 0; at < queue_.size(); ++at) {
        batch const& work = queue_[at].work;
        if (!queue_[at].is_done() || offset < work.begin || !work.context->equals(context))
            break;
        for (auto const& result : std::span{work.results}.first(work.result_count)) {
            if (result->begin < offset)
                continue;
            if (result->begin > offset)
                return {results_, result->begin};
            results_.push_back(result.get());
            learn_size(*result);
            offset = result->end.offset;
            if (!result->ends_at_value)
                return {results_};
        }
        if (offset < work.end)
            return {results_, work.end};
    }
    return {results_};
}

lookahead::advice lookahead::advise(range_context const* context, std::uint64_t offset, extent text) {
    learn_context(context, offset);
    drop_before(offset);
    submit(offset, text);
    advice const short_way{.stop = offset + setup_.tuning.batch_size / 4 + 1};
    if (context == nullptr)
        return {.stop = offset + 1};
    if (queue_.empty())
        return text.is_flowing && likely_context_ && likely_context_->equals(*context) ? advice{.waits = true}
                                                                                       : short_way;
    batch const& next = queue_[0].work;
    if (offset < next.begin || !next.context->equals(*context))
        return {.stop = std::min(offset < next.begin ? next.begin : next.end, short_way.stop)};
    // At the top level, the results are gathered later, by the consumer.
    std::size_t const wanted = context->prefers_many() && !context->is_top_level() ? max_batches() / 2 : 1;
    for (std::size_t i = 0; i < std::min(wanted, queue_.size()); ++i) {
        if (!queue_[i].is_done() && text.is_flowing && queue_.size() < max_batches())
            return {.waits = true};
        pool_.wait(queue_[i]);
    }
    return collect(*context, offset);
}

} // namespace sluice::detail
