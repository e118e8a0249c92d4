#include "schedule/batch_reader.hpp"

#include "framing/range_starts.hpp"

namespace sluice::detail {

bool batch_reader::load_more(batch const& work, std::size_t size) {
    std::size_t const loaded = work.source->read(text_.view().end, text_.prepare(size)).size;
    text_.commit(loaded);
    return loaded != 0;
}

void batch_reader::read(batch& work) {
    constexpr std::size_t max_ranges = 64;
    constexpr std::size_t max_guesses = 256;
    std::uint64_t const overhang = batch::overhang(work.typical_size);
    text_.restart(work.begin - std::min(work.begin, batch::lead));
    load_more(work, work.end + overhang - text_.view().begin);
    auto const guess = [&](std::uint64_t from) {
        return guess_range_start(*work.context, *setup_.tuning.kernel, text_.view(), from, work.end,
                                 overhang);
    };
    work.result_count = 0;
    std::size_t memory = 0;
    std::uint64_t start = guess(work.begin);
    for (std::size_t tries = 0; tries < max_guesses && start < std::min(work.end, text_.view().end) &&
                                work.result_count < max_ranges && memory < max_range_result_size;
         ++tries) {
        resources_.check_stop();
        if (work.result_count == work.results.size())
            work.results.push_back(setup_.consumer.make_result());
        read_result& result = *work.results[work.result_count];
        range_end const reason = ranges_->read(*work.context, text_.view(), start, work.end, result);
        std::uint64_t const end = result.end.offset;
        if (end != start) {
            result.worker_bytes = end - start;
            memory += result.memory();
            ++work.result_count;
        }
        std::uint64_t const unread = text_.view().end - end;
        if (reason != range_end::cut)
            start = end >= work.end ? unbounded : guess(end + 1);
        else
            start = unread < max_whole_value_size && load_more(work, std::max(2 * unread, overhang))
                        ? end
                        : unbounded;
    }
}

} // namespace sluice::detail
