#include "schedule/lookahead.hpp"

#include <algorithm>

#include "framing/range_starts.hpp"

namespace sluice::detail {

/// A stretch of a text for one worker, and the results of the ranges that start in it.
struct lookahead::batch final : worker_pool::task {
    explicit batch(lookahead& from) : owner{from} {}

    /// How many bytes after its batch a worker reads, since the last value most likely ends within them.
    static std::uint64_t overhang_for(std::uint64_t typical_size) { return (4U << 10U) + 2 * typical_size; }

    /// Loads the text, guesses where its ranges start, and has the consumer read them.
    void run(unsigned thread) override;

    bool load_more(text_buffer& text, std::size_t size) const {
        std::size_t const loaded = source->read(text.view().end, text.prepare(size)).size;
        text.commit(loaded);
        return loaded != 0;
    }

    lookahead& owner;
    std::shared_ptr<range_context const> context;
    std::shared_ptr<text_source const> source;
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
    std::uint64_t overhang = 0;
    std::vector<std::unique_ptr<read_result>> results; ///< Those past `result_count` only keep their memory.
    std::size_t result_count = 0;
};

void lookahead::batch::run(unsigned thread) {
    constexpr std::size_t max_ranges = 64;
    constexpr std::size_t max_guesses = 256;
    schedule_setup const& setup = owner.setup_;
    std::unique_ptr<range_reader>& ranges = owner.workers_[thread].ranges;
    if (!ranges)
        ranges = setup.consumer.make_range_reader(owner.resources_);
    text_buffer& text = owner.workers_[thread].text;
    text.restart(begin - std::min(begin, lead));
    load_more(text, end + overhang - text.view().begin);
    auto const guess = [&](std::uint64_t from) {
        return guess_range_start(*context, *setup.tuning.kernel, text.view(), from, end, overhang);
    };
    result_count = 0;
    std::size_t memory = 0;
    std::uint64_t start = guess(begin);
    for (std::size_t tries = 0; tries < max_guesses && start < std::min(end, text.view().end); ++tries) {
        if (result_count == max_ranges || memory >= max_range_result_size)
            return;
        owner.resources_.check_stop();
        if (result_count == results.size())
            results.push_back(setup.consumer.make_result());
        read_result& result = *results[result_count];
        range_end const reason = ranges->read(*context, text.view(), start, end, result);
        std::uint64_t const reached = result.end.offset;
        if (reached != start) {
            result.worker_bytes = reached - start;
            memory += result.memory();
            ++result_count;
        }
        std::uint64_t const unread = text.view().end - reached;
        if (reason != range_end::cut)
            start = reached >= end ? unbounded : guess(reached + 1);
        else if (unread < max_whole_value_size && load_more(text, std::max(2 * unread, overhang)))
            start = reached;
        else
            return;
    }
}

lookahead::lookahead(schedule_setup const& setup, run_resources const& resources, worker_pool& pool)
    : setup_{setup}, resources_{resources}, pool_{pool}, workers_(pool.threads()) {}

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
        task->source.reset();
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
    while (!queue_.empty() && queue_[0].end <= offset)
        spare_.push_back(queue_.pop());
}

void lookahead::submit(std::uint64_t offset, extent text) {
    next_begin_ = std::max(next_begin_, offset);
    std::uint64_t const overhang = batch::overhang_for(typical_size_);
    while (likely_context_ && queue_.size() < max_batches()) {
        std::uint64_t needed = queue_.empty() ? next_size_ / 2 : 0;
        if (text.is_flowing)
            needed = next_size_ + std::min(overhang, next_size_);
        if (next_begin_ + needed >= text.size)
            return;
        auto spare = std::ranges::find_if(spare_, [](auto const& task) { return task->is_done(); });
        if (spare == spare_.end())
            spare = spare_.insert(spare, std::make_shared<batch>(*this));
        batch& work = **spare;
        work.context = likely_context_;
        work.source = source_;
        work.begin = next_begin_;
        work.end = next_begin_ = std::min(next_begin_ + next_size_, text.size);
        work.overhang = overhang;
        queue_.push(std::move(*spare));
        spare_.erase(spare);
    }
}

lookahead::advice lookahead::collect(range_context const& context, std::uint64_t offset) {
    results_.clear();
    for (std::size_t at = 0; at < queue_.size(); ++at) {
        batch const& work = queue_[at];
        if (!work.is_done() || offset < work.begin || !work.context->equals(context))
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
    batch const& next = queue_[0];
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
